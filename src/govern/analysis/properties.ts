import { BROADER } from '../../load/vocabulary/foreign.js';
import { compact } from '../../load/vocabulary/namespaces.js';
import { RESTRICTING_FIELDS } from '../../load/vocabulary/vocabulary.js';

// What the comparison knows about properties. An edit to one that is in no list here may be looser.

const names = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** The properties that restrict nothing, so that an edit to one is neutral. `use` and `fix` are keys of a term. */
export const RESTRICTS_NOTHING = names(`
  id name description schema:alternateName schema:url schema:sameAs schema:image schema:contentUrl
  schema:dateCreated schema:dateModified schema:version rdfs:label rdfs:comment gs1:productName
  downloadableFile supportingFile externalSystem externalSystemId assetURL assetPreview
  missionStatement visionStatement coreValues brandPromise marketPosition brandNarrative competitorContext
  brandArchitectureRole governanceModel
  toneOfVoice dialogueStyle writingStyle namingConvention personaCard keyMessages tagline
  approvedTerms categoryApprovedTerms use fix
  brandName logo visualReferenceLink colourPalette typography visualToken imageryStyles motionRules
  audioLogo voiceSignature pronunciationGuide speechStyle audioCue audioReferenceLink
  riskTag complianceTags updatePolicy priority embeddingQuality
  productCategoryName gpcCategoryDescription campaignName campaignTheme
`);

/** The lists of instructions to a model. They add up, so that one more is stricter and one less is looser. */
export const INSTRUCTIONS: readonly string[] = [...RESTRICTING_FIELDS, 'refusalStrategies', 'riskScenarios'];

/** The links that bring nodes to requests. An edit to one shows in what requests gain and lose, or not at all. */
export const LINKS = names(`
  hasContext hasPolicy hasProductCategory hasCampaign hasAutomationRule usesVerbal usesVisual usesAudio
  inheritsPolicies inheritsTokens schema:parentOrganization schema:isPartOf ${compact(BROADER)}
`);

/** The properties that say for which requests a node holds. An edit to one shows as an edit to a link does. */
export const SCOPES = names(`
  appliesTo domainContext audienceSegment audiencePersona effectiveDuring schema:startDate schema:endDate
  appliesToGTIN appliesToProduct gpcCategoryCode unspscCode googleProductCategoryId
  categoryDepartment categoryClass categoryItemType
  gs1:gtin schema:gtin schema:gtin8 schema:gtin12 schema:gtin13 schema:gtin14
`);

/** The properties whose meaning is compared. An edit that leaves the meaning as it is changes only the wording. */
export const COMPARED = names(`
  ${INSTRUCTIONS.join(' ')} prohibitedTerms categoryProhibitedTerms temporaryOverrides
  enforcementLevel retrievableInLLM triggerType monitoredMetric automationAction
`);

/** A key of a node's JSON-LD by the name that these lists give it. */
export const propertyName = (key: string) => key.replace(/^(?:@|brando:|schema:(?=name$|description$))/, '');
