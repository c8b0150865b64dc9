import type { Rule } from '../payloads/automation-rule.js';
import type { Condition } from '../../rules/scope/conditions.js';
import type { Level } from '../../rules/levels.js';
import type { TermRule } from '../../rules/text/terms.js';
import type { Window } from '../../rules/scope/windows.js';
import type { TokenKind } from '../vocabulary/vocabulary.js';

/** Policies bring automation rules with them, and verbal tokens bring prohibited terms and the rules in prose. */
export type RestrictionKind = 'policies' | 'verbal';

/** A context or a category of a brand's ancestor, whose restrictions of these kinds hold for the brand too. */
export interface InheritedPart {
  readonly id: string;
  readonly role: 'contexts' | 'categories';
  /** The ancestor. */
  readonly from: string;
  readonly kinds: readonly RestrictionKind[];
}

/** A value of `mustDos` that is a rule for the check. */
export interface StatedRequirement {
  /** Missing where it cannot run. */
  readonly rule?: TermRule;
  readonly written: string;
  /** Its own `file:line`. */
  readonly location: string;
}

/** What is derived for one node. Every `bg:` triple comes from here. Lists keep the author's order, and links are IRIs. */
export interface Facts {
  readonly id: string;
  readonly order: number;
  readonly classes: readonly string[];
  readonly label: string;
  readonly names: readonly string[];
  readonly file: string;
  readonly line: number;
  /** Faults that keep something on this node from being applied. */
  warnings?: string[];
  /** The `file:line` of each of them. */
  warnedAt?: string[];
  /** A violation lies in what states its scope, so it may be meant for requests that do not meet it. */
  faultyScope?: boolean;

  /** The prohibited terms of which it says more than their text. */
  termRules?: readonly TermRule[];
  /** The `file:line` of each prohibited term that is not on the node's own line. */
  termPlaces?: readonly (readonly [term: string, place: string])[];
  requirements?: readonly StatedRequirement[];

  // Contexts, campaigns, policies and automation rules
  windows?: readonly Window[];
  /** A context's facets, or the limits of a policy or a rule. */
  conditions?: readonly Condition[];
  doubtful?: boolean;
  overrides?: Readonly<Record<string, readonly string[]>>;

  // Policies, automation rules and categories
  gtins?: readonly string[];
  products?: readonly string[];
  codes?: readonly string[];
  /** A category's department, class and item type. */
  groups?: readonly string[];
  /** The categories that a category lies within, broadest first. */
  within?: readonly string[];
  /** Those of them that links and names alone lead to. Their approved terms come down. */
  statedWithin?: readonly string[];
  /** Those of them with no other in between. */
  directlyWithin?: readonly string[];
  /** A category's codes as a `Taxonomy` has them, the codes above those, and those of which that is not known. */
  codeKeys?: readonly string[];
  codesAbove?: readonly string[];
  unplacedCodes?: readonly string[];
  /** A `broader` of the category leads nowhere. */
  brokenLink?: boolean;
  level?: string | undefined;
  enforcedAs?: Level;
  priority?: number;
  /** Its place among all policies: by priority, then the order of the files. */
  rank?: number;
  riskTags?: readonly string[];
  complianceTags?: readonly string[];
  /** Kept from language models. A token can be, too. */
  hidden?: boolean;
  /** A policy that is attached to nothing, and holds for any request for one of its products. */
  loose?: boolean;
  rule?: Rule;

  // Brands, contexts, categories, campaigns and loose policies
  layers?: Readonly<Record<TokenKind, readonly (readonly string[])[]>>;
  termSources?: readonly string[];
  /** Only where a policy brings terms. Otherwise all come with the verbal tokens. */
  termSourcesByKind?: Readonly<Record<RestrictionKind, readonly string[]>>;
  /** The nodes whose requirements it brings. Those of its policies are not here, since a policy has its own limits. */
  requirementSources?: readonly string[];
  /** The kinds of token for which a context has a voice to give. */
  voices?: readonly TokenKind[];
  /** Set by `asInherited`, and never stored: the ancestor whose context or category this is. */
  inheritedFrom?: string;
  /** This node and its ancestors, where they link to policies or automation rules. */
  policySources?: readonly string[];
  /** This node and the brands and contexts whose policies it inherits. */
  lineage?: readonly string[];
  rules?: readonly string[];

  /** The policies that this node itself links to. A loose policy counts as linking to itself. */
  attaches?: readonly string[];

  // Brands
  parents?: readonly string[];
  /** In the author's order. */
  contexts?: readonly string[];
  categories?: readonly string[];
  /** The categories that it does not have, but that links put above its own. */
  outerCategories?: readonly string[];
  campaigns?: readonly string[];
  inherited?: readonly InheritedPart[];
  /** The loose policies that name a product which one of its categories holds. */
  productPolicies?: readonly string[];
  /** Its parts of the wrong class, with their tokens. Their restrictions hold for every request. */
  misplaced?: readonly string[];
  /** Where the first few violations on the nodes that it reaches are, as `file:line`. */
  violations?: readonly string[];
  /** A sentence on the restrictions in the files that no request to any brand can reach. */
  unreachable?: string;
  /** A sentence on restrictions that seem meant for one of its nodes, and stand under a mistyped id. */
  mistyped?: string;
  /** Every node that a request to the brand can meet. */
  reaches?: readonly string[];

  unused?: boolean;
}
