import type { Frozen } from '../common/collections.js';
import type { TokenKind } from '../load/vocabulary/vocabulary.js';
import type { DomainNode } from './model/base.js';
import type {
  Audio,
  AutomationRule,
  Brand,
  BrandedCategory,
  Campaign,
  Context,
  Policy,
  Verbal,
  Visual,
} from './model/types.js';
import type { RequestValues } from '../rules/request-fields.js';
import type { Level } from '../rules/levels.js';
import type { TermDetails, TermRule } from '../rules/text/terms.js';

/** A brand, facets such as `region`, a product, a moment and options. docs/rules.md describes them. */
export type BrandRequest = Readonly<RequestValues>;

/** A prohibited term has the details that hold over all its sources. */
export interface MergedTerm extends TermDetails {
  term: string;
  /** What each source says, where there are several and one has details. */
  rules?: (TermRule & { source: string })[];
  /** The nodes that state it, and where each is described, as `file:line`. */
  sources: string[];
  locations: string[];
  /** Those of the sources that are hidden policies or tokens, in force or not. */
  hiddenSources?: string[];
}

export interface MergedVocabulary {
  approved: MergedTerm[];
  prohibited: MergedTerm[];
  /** The approved terms that a prohibition withdrew. */
  conflicts: { term: string; approvedBy: string[]; prohibitedBy: string[]; hiddenSources?: string[] }[];
}

/**
 * A `require` or `maxLength` rule, as `kind` says. `term` is its first statement or its limit, and `locations` are the
 * rule's own. One that cannot run has the kind `broken`, and its text as `term`.
 */
export interface Requirement extends MergedTerm {
  kind: string;
}

export interface PolicyInForce extends Policy {
  enforcedAs: Level;
  /** The nodes that link to it. */
  sources: string[];
  /** The automation rules that changed it. */
  overriddenBy?: string[];
}

/** What an automation rule that has fired does to the requests in its scope. */
export interface Override {
  rule: string;
  action: 'increase_enforcement' | 'disable_retrieval' | 'enable_retrieval' | 'route_to_review';
  /** Its targets. Those of the two retrieval actions may be tokens. */
  policies: string[];
  level?: Level;
  since: string;
}

/** A file or an external system. */
export interface Resource {
  id: string;
  name?: string;
  url?: string;
  relation: 'downloadableFile' | 'supportingFile' | 'externalSystem';
  /** The node that links to it, and what an external system calls that node. */
  source: string;
  externalId?: string;
}

type Merged<Token> = Omit<
  Token,
  keyof DomainNode | 'downloadableFile' | 'supportingFile' | 'externalSystem' | 'externalSystemId'
>;

interface Effective {
  /** Guard rails and refusals that stand on a token, a context or a brand are here, too. */
  verbal: Merged<Verbal> & Pick<Policy, 'guardRails' | 'refusalStrategies'>;
  visual: Merged<Visual>;
  audio: Merged<Audio>;
}

interface BrandTokens {
  verbals: Verbal[];
  visuals: Visual[];
  audios: Audio[];
}

/** The rules in force for one request. It is frozen throughout, since results share their parts. */
export type BrandConfig = Frozen<
  BrandTokens & {
    brand: Brand;
    /** What was asked about, with its facets normalised. */
    request: { facets: Record<string, string>; gtin?: string; product?: { id: string; name: string } };
    context: Context | null;
    categories: BrandedCategory[];
    /** The categories that the request's own lie within, broadest first. */
    broaderCategories: BrandedCategory[];
    campaigns: Campaign[];
    policies: PolicyInForce[];
    automationRules: AutomationRule[];
    effective: Effective;
    vocabulary: MergedVocabulary;
    /** The `mustDos` of the layers and the policies that the check enforces. */
    requirements: Requirement[];
    files: Resource[];
    externalSystems: Resource[];
    explanation: {
      contexts: {
        id: string;
        /** Whether it gives the voice, and why. */
        selected: boolean;
        reason: string;
        standing: 'applies' | 'unsettled' | 'excluded' | 'inactive';
        /** Whether its restrictions are in this answer. */
        inForce: boolean;
        /** The kinds of token that it gives because the selected context has none. */
        gives?: TokenKind[];
        /** The ancestor whose context it is, where it is not the brand's own. */
        inheritedFrom?: string;
      }[];
      /** The brand's policies, campaigns and automation rules that are not in force. */
      excluded: { id: string; reason: string }[];
      /** The policies in force only because the request does not rule them out. */
      inDoubt: string[];
      /** Where the request is for no product: how many categories have prohibited terms that are left out. */
      categoriesLeftOut?: number;
    };
    /** The active contexts and the categories that may or may not apply, each with the facets that leave it open. */
    unsettled: { id: string; facets: string[] }[];
    overrides: Override[];
    /** Present where a token is kept from language models, or a rule releases one. */
    retrieval?: {
      withheld: string[];
      released: string[];
      /** The merged tokens without the withheld ones, less the terms. */
      effective: Effective;
    };
    reviewRequired: boolean;
    warnings: string[];
    revision: string;
  }
>;

/** A brand with every node that a request to it can meet, whatever their dates. */
export type BrandGraph = Frozen<
  BrandTokens & {
    brand: Brand;
    contexts: Context[];
    policies: Policy[];
    categories: BrandedCategory[];
    campaigns: Campaign[];
    automationRules: AutomationRule[];
  }
>;
