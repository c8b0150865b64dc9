PRAGMA journal_mode = WAL;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE audit (seq INTEGER PRIMARY KEY, at TEXT NOT NULL, rule TEXT NOT NULL, record TEXT NOT NULL, hash TEXT NOT NULL);
INSERT INTO "audit" VALUES(1,'2026-04-03T00:00:00.000Z','https://test.example/alarm','{"name":"alarm","status":"fired","incident":false,"observed":["a"],"message":"1 new `recall` event","actions":[{"type":"increase_enforcement","status":"applied","policies":["https://test.example/claims"],"level":"mandatory"},{"type":"notify","recipient":"https://hooks.test.example/recall","status":"pending","key":"74e73df6-b106-4bfd-8792-3e11fa1db2e9"}],"kind":"evaluation","revision":"2ca8eb69ac66ffd9","overrides":[{"rule":"https://test.example/alarm","action":"increase_enforcement","policies":["https://test.example/claims"],"level":"mandatory","since":"2026-04-03T00:00:00.000Z"}],"recordedAt":"2026-12-20T06:57:43.445Z"}','60cf6b70ae8ed5d5b305830a2c11b2ae604b429bfbd92d7fbab1457ca2f04a5e');
CREATE TABLE events (rule TEXT NOT NULL, id TEXT NOT NULL, PRIMARY KEY (rule, id)) WITHOUT ROWID;
INSERT INTO "events" VALUES('https://test.example/alarm','a');
CREATE TABLE head (state_id TEXT NOT NULL, seq INTEGER NOT NULL, hash TEXT NOT NULL);
INSERT INTO "head" VALUES('eed0ddd9-c832-4437-91fc-1fa0f798e29e',1,'60cf6b70ae8ed5d5b305830a2c11b2ae604b429bfbd92d7fbab1457ca2f04a5e');
CREATE TABLE outbox (
    key TEXT PRIMARY KEY, url TEXT NOT NULL, body TEXT NOT NULL, attempts INTEGER NOT NULL, created_at INTEGER NOT NULL,
    due_at INTEGER NOT NULL, sender INTEGER
  );
INSERT INTO "outbox" VALUES('74e73df6-b106-4bfd-8792-3e11fa1db2e9','https://hooks.test.example/recall','{"id":"74e73df6-b106-4bfd-8792-3e11fa1db2e9","status":"fired","rule":"https://test.example/alarm","name":"alarm","at":"2026-04-03T00:00:00.000Z","observed":["a"],"message":"1 new `recall` event","revision":"2ca8eb69ac66ffd9","text":"alarm fired: 1 new `recall` event"}',0,1797749863445,0,NULL);
CREATE TABLE rules (
    rule TEXT PRIMARY KEY, names TEXT NOT NULL, active INTEGER NOT NULL, overrides TEXT NOT NULL, evaluated_at INTEGER, last_seq INTEGER NOT NULL
  );
INSERT INTO "rules" VALUES('https://test.example/alarm','["alarm"]',1,'[{"rule":"https://test.example/alarm","action":"increase_enforcement","policies":["https://test.example/claims"],"level":"mandatory","since":"2026-04-03T00:00:00.000Z"}]',1775174400000,1);
CREATE INDEX audit_by_rule ON audit (rule, seq);
COMMIT;
