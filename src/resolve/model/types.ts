// `npm run generate` writes this file from vocab/.

import type { BrandoBaseNode, DomainNode, JsonLdLink, JsonLdText, OneOrMany, Payload } from './base.js';

export interface BrandoBrandExpressionNode extends BrandoBaseNode {
  '@type': 'brando:BrandExpression' | 'brando:BrandExpressionToken' | string[];
  'schema:name'?: OneOrMany<JsonLdText>;
  'brando:assetURL'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:assetPreview'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:retrievableInLLM'?: OneOrMany<boolean>;
}

/** What verbal, visual and audio tokens have in common. */
export interface BrandExpression extends DomainNode {
  type: 'brando:BrandExpression';
  /** Where the token's main asset is kept. */
  assetURL?: string;
  /** Where a quick look at the token's asset is kept. */
  assetPreview?: string;
  /** False keeps the text of a policy or a token away from language models. */
  retrievableInLLM?: boolean;
}

export interface BrandoBrandNode extends BrandoBaseNode {
  '@type': 'brando:Brand' | string[];
  'schema:name'?: OneOrMany<JsonLdText>;
  'brando:hasContext'?: OneOrMany<JsonLdLink>;
  'brando:usesVerbal'?: OneOrMany<JsonLdLink>;
  'brando:usesVerbalToken'?: OneOrMany<JsonLdLink>;
  'brando:usesVisual'?: OneOrMany<JsonLdLink>;
  'brando:usesVisualToken'?: OneOrMany<JsonLdLink>;
  'brando:usesAudio'?: OneOrMany<JsonLdLink>;
  'brando:usesAudioToken'?: OneOrMany<JsonLdLink>;
  'brando:hasPolicy'?: OneOrMany<JsonLdLink>;
  'brando:hasProductCategory'?: OneOrMany<JsonLdLink>;
  'brando:hasCampaign'?: OneOrMany<JsonLdLink>;
  'brando:hasAutomationRule'?: OneOrMany<JsonLdLink>;
  'brando:missionStatement'?: OneOrMany<JsonLdText>;
  'brando:visionStatement'?: OneOrMany<JsonLdText>;
  'brando:coreValues'?: OneOrMany<JsonLdText>;
  'brando:brandPromise'?: OneOrMany<JsonLdText>;
  'brando:marketPosition'?: OneOrMany<JsonLdText>;
  'brando:brandNarrative'?: OneOrMany<JsonLdText>;
  'brando:competitorContext'?: OneOrMany<JsonLdText>;
  'brando:inheritsPolicies'?: OneOrMany<boolean | JsonLdLink>;
  'brando:inheritsTokens'?: OneOrMany<boolean | JsonLdLink>;
  'brando:brandArchitectureRole'?: OneOrMany<JsonLdText>;
  'brando:governanceModel'?: OneOrMany<JsonLdText>;
  'brando:approvedTerms'?: OneOrMany<JsonLdText>;
  'brando:prohibitedTerms'?: OneOrMany<JsonLdText>;
  'brando:tagline'?: OneOrMany<JsonLdText>;
  'brando:downloadableFile'?: OneOrMany<JsonLdLink>;
  'brando:supportingFile'?: OneOrMany<JsonLdLink>;
  'brando:externalSystem'?: OneOrMany<JsonLdLink>;
  'brando:externalSystemId'?: OneOrMany<JsonLdText>;
}

/** One brand: the node from which its contexts, tokens, policies, categories and campaigns hang. */
export interface Brand extends DomainNode {
  type: 'brando:Brand';
  /** A situation that the brand has rules for. */
  contexts?: string[];
  /** A verbal token that holds here. */
  verbals?: string[];
  /** A visual token that holds here. */
  visuals?: string[];
  /** An audio token that holds here. */
  audios?: string[];
  /** A policy that holds here. */
  policies?: string[];
  /** One of the brand's product groups. */
  categories?: string[];
  /** A campaign that the brand runs. */
  campaigns?: string[];
  /** A rule that watches over the brand. */
  automationRules?: string[];
  /** Why the brand exists. */
  missionStatement?: string;
  /** The future that the brand works towards. */
  visionStatement?: string;
  /** The principles that the brand acts on. */
  coreValues?: string[];
  /** What customers can count on. */
  brandPromise?: string;
  /** Where the brand stands in its market. */
  marketPosition?: string;
  /** The story that the brand tells of itself. */
  brandNarrative?: string;
  /** Who the rivals are and how the brand differs. */
  competitorContext?: string;
  /** True to take the parent's policies, or a link to the node to take them from. */
  inheritsPolicies?: OneOrMany<boolean | Payload>;
  /** Which kinds of token to take over, and from which node. */
  inheritsTokens?: OneOrMany<boolean | Payload>;
  /** The brand's place in its family of brands. */
  brandArchitectureRole?: string;
  /** Who decides on the brand's rules, and how. */
  governanceModel?: string;
  /** Words and phrases to prefer. */
  approvedTerms?: string[];
  /** Words and phrases never to use. */
  prohibitedTerms?: string[];
  /** The brand's short signature line. */
  tagline?: string;
  /** A current master file. */
  downloadableFile?: string[];
  /** A file of background material. */
  supportingFile?: string[];
  /** Another system that holds a counterpart of this node. */
  externalSystem?: string[];
  /** What that other system calls this node. */
  externalSystemId?: string;
}

export interface BrandoContextNode extends BrandoBaseNode {
  '@type': 'brando:Context' | string[];
  'schema:name'?: OneOrMany<JsonLdText>;
  'brando:usesVerbal'?: OneOrMany<JsonLdLink>;
  'brando:usesVerbalToken'?: OneOrMany<JsonLdLink>;
  'brando:usesVisual'?: OneOrMany<JsonLdLink>;
  'brando:usesVisualToken'?: OneOrMany<JsonLdLink>;
  'brando:usesAudio'?: OneOrMany<JsonLdLink>;
  'brando:usesAudioToken'?: OneOrMany<JsonLdLink>;
  'brando:hasPolicy'?: OneOrMany<JsonLdLink>;
  'brando:hasAutomationRule'?: OneOrMany<JsonLdLink>;
  'brando:inheritsPolicies'?: OneOrMany<boolean | JsonLdLink>;
  'brando:inheritsTokens'?: OneOrMany<boolean | JsonLdLink>;
  'brando:audienceSegment'?: OneOrMany<JsonLdText>;
  'brando:audiencePersona'?: OneOrMany<JsonLdText>;
  'brando:domainContext'?: OneOrMany<JsonLdText | Payload>;
  'brando:effectiveDuring'?: OneOrMany<JsonLdText | Payload>;
  'brando:appliesTo'?: OneOrMany<JsonLdText | Payload>;
  'brando:downloadableFile'?: OneOrMany<JsonLdLink>;
  'brando:supportingFile'?: OneOrMany<JsonLdLink>;
  'brando:externalSystem'?: OneOrMany<JsonLdLink>;
  'brando:externalSystemId'?: OneOrMany<JsonLdText>;
}

/** A situation in which a brand appears, such as one channel in one region. */
export interface Context extends DomainNode {
  type: 'brando:Context';
  /** A verbal token that holds here. */
  verbals?: string[];
  /** A visual token that holds here. */
  visuals?: string[];
  /** An audio token that holds here. */
  audios?: string[];
  /** A policy that holds here. */
  policies?: string[];
  /** A rule that watches over the brand. */
  automationRules?: string[];
  /** True to take the parent's policies, or a link to the node to take them from. */
  inheritsPolicies?: OneOrMany<boolean | Payload>;
  /** Which kinds of token to take over, and from which node. */
  inheritsTokens?: OneOrMany<boolean | Payload>;
  /** A group of people addressed in this context. */
  audienceSegment?: string[];
  /** A typical person addressed in this context. */
  audiencePersona?: string[];
  /** JSON with the facets, such as channel and region, that select this context. */
  domainContext?: Payload;
  /** JSON with the first and last moment at which the node is active. */
  effectiveDuring?: Payload;
  /** A narrower scope, in prose or as JSON facets and names. */
  appliesTo?: Payload;
  /** A current master file. */
  downloadableFile?: string[];
  /** A file of background material. */
  supportingFile?: string[];
  /** Another system that holds a counterpart of this node. */
  externalSystem?: string[];
  /** What that other system calls this node. */
  externalSystemId?: string;
}

export interface BrandoVerbalNode extends BrandoBaseNode {
  '@type': 'brando:VerbalIdentity' | 'brando:VerbalToken' | 'Brando:VerbalIdentity' | string[];
  'schema:name'?: OneOrMany<JsonLdText>;
  'brando:toneOfVoice'?: OneOrMany<JsonLdText>;
  'brando:dialogueStyle'?: OneOrMany<JsonLdText>;
  'brando:writingStyle'?: OneOrMany<JsonLdText>;
  'brando:namingConvention'?: OneOrMany<JsonLdText>;
  'brando:personaCard'?: OneOrMany<JsonLdText | Payload>;
  'brando:approvedTerms'?: OneOrMany<JsonLdText>;
  'brando:prohibitedTerms'?: OneOrMany<JsonLdText>;
  'brando:keyMessages'?: OneOrMany<JsonLdText>;
  'brando:tagline'?: OneOrMany<JsonLdText>;
  'brando:promptScaffold'?: OneOrMany<JsonLdText>;
  'brando:mustDos'?: OneOrMany<JsonLdText>;
  'brando:mustDo'?: OneOrMany<JsonLdText>;
  'brando:mustNotDos'?: OneOrMany<JsonLdText>;
  'brando:mustNotDo'?: OneOrMany<JsonLdText>;
  'brando:assetURL'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:assetPreview'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:retrievableInLLM'?: OneOrMany<boolean>;
  'brando:downloadableFile'?: OneOrMany<JsonLdLink>;
  'brando:supportingFile'?: OneOrMany<JsonLdLink>;
  'brando:externalSystem'?: OneOrMany<JsonLdLink>;
  'brando:externalSystemId'?: OneOrMany<JsonLdText>;
}

/** A token that says which words a brand uses and in what voice. */
export interface Verbal extends DomainNode {
  type: 'brando:VerbalIdentity';
  /** The attitude that the wording conveys. */
  toneOfVoice?: string;
  /** How the brand conducts a conversation. */
  dialogueStyle?: string;
  /** Habits of sentence, spelling and layout. */
  writingStyle?: string;
  /** How products and the brand itself are named. */
  namingConvention?: string;
  /** A portrait of the brand as if it were somebody. */
  personaCard?: Payload;
  /** Words and phrases to prefer. */
  approvedTerms?: string[];
  /** Words and phrases never to use. */
  prohibitedTerms?: string[];
  /** Points that the brand wants to get across. */
  keyMessages?: string[];
  /** The brand's short signature line. */
  tagline?: string;
  /** Ready-made instructions for a language model. */
  promptScaffold?: string;
  /** Things that every reply has to do. */
  mustDos?: string[];
  /** Things that no reply may do. */
  mustNotDos?: string[];
  /** Where the token's main asset is kept. */
  assetURL?: string;
  /** Where a quick look at the token's asset is kept. */
  assetPreview?: string;
  /** False keeps the text of a policy or a token away from language models. */
  retrievableInLLM?: boolean;
  /** A current master file. */
  downloadableFile?: string[];
  /** A file of background material. */
  supportingFile?: string[];
  /** Another system that holds a counterpart of this node. */
  externalSystem?: string[];
  /** What that other system calls this node. */
  externalSystemId?: string;
}

export interface BrandoVisualNode extends BrandoBaseNode {
  '@type': 'brando:VisualIdentity' | 'brando:VisualToken' | 'Brando:VisualIdentity' | string[];
  'schema:name'?: OneOrMany<JsonLdText>;
  'brando:assetURL'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:assetPreview'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:brandName'?: OneOrMany<JsonLdText>;
  'brando:logo'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:visualReferenceLink'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:VisualIdentityReferenceLink'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:colourPalette'?: OneOrMany<JsonLdText | Payload>;
  'brando:typography'?: OneOrMany<JsonLdText | Payload>;
  'brando:visualToken'?: OneOrMany<JsonLdText | Payload>;
  'brando:VisualIdentity'?: OneOrMany<JsonLdText | Payload>;
  'brando:imageryStyles'?: OneOrMany<JsonLdText | Payload>;
  'brando:motionRules'?: OneOrMany<JsonLdText | Payload>;
  'brando:visualUsageGuidelines'?: OneOrMany<JsonLdText | Payload>;
  'brando:VisualIdentityUsageGuidelines'?: OneOrMany<JsonLdText | Payload>;
  'brando:retrievableInLLM'?: OneOrMany<boolean>;
  'brando:downloadableFile'?: OneOrMany<JsonLdLink>;
  'brando:supportingFile'?: OneOrMany<JsonLdLink>;
  'brando:externalSystem'?: OneOrMany<JsonLdLink>;
  'brando:externalSystemId'?: OneOrMany<JsonLdText>;
}

/** A token for logos, colours, type and imagery. */
export interface Visual extends DomainNode {
  type: 'brando:VisualIdentity';
  /** Where the token's main asset is kept. */
  assetURL?: string;
  /** Where a quick look at the token's asset is kept. */
  assetPreview?: string;
  /** The name as it is set in artwork. */
  brandName?: string;
  /** Where the logo artwork is kept. */
  logo?: string;
  /** Where the full visual guidelines are kept. */
  visualReferenceLink?: string;
  /** The colours and what each is for. */
  colourPalette?: Payload;
  /** The typefaces and what each is for. */
  typography?: Payload;
  /** Design values other than colour and type, such as grid steps and corner sizes. */
  visualToken?: Payload;
  /** What photographs and drawings should look like. */
  imageryStyles?: Payload;
  /** How things move on screen. */
  motionRules?: Payload;
  /** Right and wrong uses of the visual assets. */
  visualUsageGuidelines?: Payload[];
  /** False keeps the text of a policy or a token away from language models. */
  retrievableInLLM?: boolean;
  /** A current master file. */
  downloadableFile?: string[];
  /** A file of background material. */
  supportingFile?: string[];
  /** Another system that holds a counterpart of this node. */
  externalSystem?: string[];
  /** What that other system calls this node. */
  externalSystemId?: string;
}

export interface BrandoAudioNode extends BrandoBaseNode {
  '@type': 'brando:AudioIdentity' | 'brando:AudioToken' | 'Brando:AudioIdentity' | string[];
  'schema:name'?: OneOrMany<JsonLdText>;
  'brando:assetURL'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:assetPreview'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:audioLogo'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:AudioIdentityLogo'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:voiceSignature'?: OneOrMany<JsonLdText>;
  'brando:pronunciationGuide'?: OneOrMany<JsonLdText | Payload>;
  'brando:speechStyle'?: OneOrMany<JsonLdText>;
  'brando:audioCue'?: OneOrMany<JsonLdText | Payload>;
  'brando:AudioIdentityCue'?: OneOrMany<JsonLdText | Payload>;
  'brando:audioUsageGuidelines'?: OneOrMany<JsonLdText>;
  'brando:AudioIdentityUsageGuidelines'?: OneOrMany<JsonLdText>;
  'brando:audioReferenceLink'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:AudioIdentityReferenceLink'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:retrievableInLLM'?: OneOrMany<boolean>;
  'brando:downloadableFile'?: OneOrMany<JsonLdLink>;
  'brando:supportingFile'?: OneOrMany<JsonLdLink>;
  'brando:externalSystem'?: OneOrMany<JsonLdLink>;
  'brando:externalSystemId'?: OneOrMany<JsonLdText>;
}

/** A token for spoken voice and sound. */
export interface Audio extends DomainNode {
  type: 'brando:AudioIdentity';
  /** Where the token's main asset is kept. */
  assetURL?: string;
  /** Where a quick look at the token's asset is kept. */
  assetPreview?: string;
  /** Where the signature sound is kept. */
  audioLogo?: string;
  /** What the speaking voice is like. */
  voiceSignature?: string;
  /** How to say the brand's names aloud. */
  pronunciationGuide?: Payload;
  /** Pace, stress and manner of speech. */
  speechStyle?: string;
  /** A brief sound and the moment that it marks. */
  audioCue?: Payload[];
  /** Right and wrong uses of the sounds. */
  audioUsageGuidelines?: string[];
  /** Where the full sound guidelines are kept. */
  audioReferenceLink?: string;
  /** False keeps the text of a policy or a token away from language models. */
  retrievableInLLM?: boolean;
  /** A current master file. */
  downloadableFile?: string[];
  /** A file of background material. */
  supportingFile?: string[];
  /** Another system that holds a counterpart of this node. */
  externalSystem?: string[];
  /** What that other system calls this node. */
  externalSystemId?: string;
}

export interface BrandoPolicyNode extends BrandoBaseNode {
  '@type': 'brando:Policy' | string[];
  'schema:name'?: OneOrMany<JsonLdText>;
  'brando:inheritsPolicies'?: OneOrMany<boolean | JsonLdLink>;
  'brando:inheritsTokens'?: OneOrMany<boolean | JsonLdLink>;
  'brando:effectiveDuring'?: OneOrMany<JsonLdText | Payload>;
  'brando:appliesTo'?: OneOrMany<JsonLdText | Payload>;
  'brando:mustDos'?: OneOrMany<JsonLdText>;
  'brando:mustDo'?: OneOrMany<JsonLdText>;
  'brando:mustNotDos'?: OneOrMany<JsonLdText>;
  'brando:mustNotDo'?: OneOrMany<JsonLdText>;
  'brando:guardRails'?: OneOrMany<JsonLdText>;
  'brando:refusalStrategies'?: OneOrMany<JsonLdText>;
  'brando:riskScenarios'?: OneOrMany<JsonLdText>;
  'brando:complianceTags'?: OneOrMany<JsonLdText>;
  'brando:reviewWorkflow'?: OneOrMany<JsonLdText>;
  'brando:updatePolicy'?: OneOrMany<JsonLdText>;
  'brando:priority'?: OneOrMany<number | string>;
  'brando:visibilityRating'?: OneOrMany<JsonLdText>;
  'brando:retrievableInLLM'?: OneOrMany<boolean>;
  'brando:embeddingQuality'?: OneOrMany<JsonLdText>;
  'brando:appliesToGTIN'?: OneOrMany<JsonLdText>;
  'brando:appliesToProduct'?: OneOrMany<JsonLdLink>;
  'brando:downloadableFile'?: OneOrMany<JsonLdLink>;
  'brando:supportingFile'?: OneOrMany<JsonLdLink>;
  'brando:externalSystem'?: OneOrMany<JsonLdLink>;
  'brando:externalSystemId'?: OneOrMany<JsonLdText>;
  'brando:enforcementLevel'?: OneOrMany<JsonLdText>;
  'brando:riskTag'?: OneOrMany<JsonLdText>;
}

/** A set of rules that output must obey, with how strictly they are enforced. */
export interface Policy extends DomainNode {
  type: 'brando:Policy';
  /** True to take the parent's policies, or a link to the node to take them from. */
  inheritsPolicies?: OneOrMany<boolean | Payload>;
  /** Which kinds of token to take over, and from which node. */
  inheritsTokens?: OneOrMany<boolean | Payload>;
  /** JSON with the first and last moment at which the node is active. */
  effectiveDuring?: Payload;
  /** A narrower scope, in prose or as JSON facets and names. */
  appliesTo?: Payload;
  /** Things that every reply has to do. */
  mustDos?: string[];
  /** Things that no reply may do. */
  mustNotDos?: string[];
  /** Limits, in prose, that output has to stay within. */
  guardRails?: string[];
  /** What to say when a request has to be declined. */
  refusalStrategies?: string[];
  /** Situations that the policy is meant to cover. */
  riskScenarios?: string[];
  /** Laws, codes or standards that the policy serves. */
  complianceTags?: string[];
  /** Who checks work under the policy. */
  reviewWorkflow?: string;
  /** When the policy itself is revised. */
  updatePolicy?: string;
  /** Order among policies of one level; the lowest number comes first. */
  priority?: number | string;
  /** How prominent the policy should be in retrieval. */
  visibilityRating?: string;
  /** False keeps the text of a policy or a token away from language models. */
  retrievableInLLM?: boolean;
  /** A rating of the text's fitness for similarity search. */
  embeddingQuality?: string;
  /** The barcode number of a product that is covered. */
  appliesToGTIN?: string[];
  /** A product that is covered. */
  appliesToProduct?: string[];
  /** A current master file. */
  downloadableFile?: string[];
  /** A file of background material. */
  supportingFile?: string[];
  /** Another system that holds a counterpart of this node. */
  externalSystem?: string[];
  /** What that other system calls this node. */
  externalSystemId?: string;
  /** How binding this is: mandatory, conditional, advisory or a level of your own. */
  enforcementLevel?: string;
  /** A kind of risk under which reports count this node. */
  riskTag?: string[];
}

export interface BrandoBrandedCategoryNode extends BrandoBaseNode {
  '@type': 'brando:BrandedCategory' | string[];
  'schema:name'?: OneOrMany<JsonLdText>;
  'brando:productCategoryName'?: OneOrMany<JsonLdText>;
  'brando:categoryDepartment'?: OneOrMany<JsonLdText>;
  'brando:categoryClass'?: OneOrMany<JsonLdText>;
  'brando:categoryItemType'?: OneOrMany<JsonLdText>;
  'brando:categoryApprovedTerms'?: OneOrMany<JsonLdText>;
  'brando:categoryProhibitedTerms'?: OneOrMany<JsonLdText>;
  'brando:gpcCategoryCode'?: OneOrMany<JsonLdText>;
  'brando:gpcCategoryDescription'?: OneOrMany<JsonLdText>;
  'brando:appliesToGTIN'?: OneOrMany<JsonLdText>;
  'brando:appliesToProduct'?: OneOrMany<JsonLdLink>;
  'brando:unspscCode'?: OneOrMany<JsonLdText>;
  'brando:googleProductCategoryId'?: OneOrMany<JsonLdText>;
  'brando:downloadableFile'?: OneOrMany<JsonLdLink>;
  'brando:supportingFile'?: OneOrMany<JsonLdLink>;
}

/** A group of products with wording rules of its own. */
export interface BrandedCategory extends DomainNode {
  type: 'brando:BrandedCategory';
  /** What the brand calls the category. */
  productCategoryName?: string;
  /** The top level of the brand's own product hierarchy. */
  categoryDepartment?: string;
  /** The middle level of the brand's own product hierarchy. */
  categoryClass?: string;
  /** The lowest level of the brand's own product hierarchy. */
  categoryItemType?: string;
  /** Further words to prefer for these products. */
  categoryApprovedTerms?: string[];
  /** Further words never to use for these products. */
  categoryProhibitedTerms?: string[];
  /** The category's brick code in GS1's GPC. */
  gpcCategoryCode?: string;
  /** The title that goes with the GPC code. */
  gpcCategoryDescription?: string;
  /** The barcode number of a product that is covered. */
  appliesToGTIN?: string[];
  /** A product that is covered. */
  appliesToProduct?: string[];
  /** The category's code in UNSPSC. */
  unspscCode?: string;
  /** The category's number or path in Google's product taxonomy. */
  googleProductCategoryId?: string;
  /** A current master file. */
  downloadableFile?: string[];
  /** A file of background material. */
  supportingFile?: string[];
}

export interface BrandoCampaignNode extends BrandoBaseNode {
  '@type': 'brando:Campaign' | string[];
  'schema:name'?: OneOrMany<JsonLdText>;
  'brando:effectiveDuring'?: OneOrMany<JsonLdText | Payload>;
  'brando:campaignName'?: OneOrMany<JsonLdText>;
  'brando:campaignTheme'?: OneOrMany<JsonLdText>;
  'brando:temporaryOverrides'?: OneOrMany<JsonLdText | Payload>;
  'brando:downloadableFile'?: OneOrMany<JsonLdLink>;
  'brando:supportingFile'?: OneOrMany<JsonLdLink>;
  'brando:externalSystem'?: OneOrMany<JsonLdLink>;
  'brando:externalSystemId'?: OneOrMany<JsonLdText>;
}

/** A period in which a brand changes some of its wording. */
export interface Campaign extends DomainNode {
  type: 'brando:Campaign';
  /** JSON with the first and last moment at which the node is active. */
  effectiveDuring?: Payload;
  /** What the campaign is called. */
  campaignName?: string;
  /** The campaign's central idea. */
  campaignTheme?: string;
  /** JSON with the verbal properties that hold while the campaign runs. */
  temporaryOverrides?: Payload;
  /** A current master file. */
  downloadableFile?: string[];
  /** A file of background material. */
  supportingFile?: string[];
  /** Another system that holds a counterpart of this node. */
  externalSystem?: string[];
  /** What that other system calls this node. */
  externalSystemId?: string;
}

export interface BrandoAutomationRuleNode extends BrandoBaseNode {
  '@type': 'brando:AutomationRule' | string[];
  'schema:name'?: OneOrMany<JsonLdText>;
  'brando:appliesTo'?: OneOrMany<JsonLdText | Payload>;
  'brando:triggerType'?: OneOrMany<JsonLdText>;
  'brando:monitoredMetric'?: OneOrMany<JsonLdText | Payload>;
  'brando:dataSource'?: OneOrMany<JsonLdText | JsonLdLink>;
  'brando:automationAction'?: OneOrMany<JsonLdText | Payload>;
  'brando:externalSystem'?: OneOrMany<JsonLdLink>;
  'brando:externalSystemId'?: OneOrMany<JsonLdText>;
  'brando:enforcementLevel'?: OneOrMany<JsonLdText>;
  'brando:riskTag'?: OneOrMany<JsonLdText>;
}

/** A condition on a metric, schedule or event, and what to do when it holds. */
export interface AutomationRule extends DomainNode {
  type: 'brando:AutomationRule';
  /** A narrower scope, in prose or as JSON facets and names. */
  appliesTo?: Payload;
  /** What sets the rule off: a threshold, a schedule or a kind of event. */
  triggerType?: string;
  /** JSON with the metric and its threshold, or with the schedule. */
  monitoredMetric?: Payload;
  /** Where the metric can be read. */
  dataSource?: string;
  /** JSON with what happens when the rule fires. */
  automationAction?: Payload;
  /** Another system that holds a counterpart of this node. */
  externalSystem?: string[];
  /** What that other system calls this node. */
  externalSystemId?: string;
  /** How binding this is: mandatory, conditional, advisory or a level of your own. */
  enforcementLevel?: string;
  /** A kind of risk under which reports count this node. */
  riskTag?: string[];
}

export interface DomainByType {
  'brando:BrandExpression': BrandExpression;
  'brando:Brand': Brand;
  'brando:Context': Context;
  'brando:VerbalIdentity': Verbal;
  'brando:VisualIdentity': Visual;
  'brando:AudioIdentity': Audio;
  'brando:Policy': Policy;
  'brando:BrandedCategory': BrandedCategory;
  'brando:Campaign': Campaign;
  'brando:AutomationRule': AutomationRule;
}

/** The domain type for each way of writing `@type`. */
export interface DomainBySpelling {
  'brando:BrandExpression': BrandExpression;
  'brando:BrandExpressionToken': BrandExpression;
  'brando:Brand': Brand;
  'brando:Context': Context;
  'brando:VerbalIdentity': Verbal;
  'brando:VerbalToken': Verbal;
  'Brando:VerbalIdentity': Verbal;
  'brando:VisualIdentity': Visual;
  'brando:VisualToken': Visual;
  'Brando:VisualIdentity': Visual;
  'brando:AudioIdentity': Audio;
  'brando:AudioToken': Audio;
  'Brando:AudioIdentity': Audio;
  'brando:Policy': Policy;
  'brando:BrandedCategory': BrandedCategory;
  'brando:Campaign': Campaign;
  'brando:AutomationRule': AutomationRule;
}

export type BrandoType = keyof DomainByType;

/** What the domain types of all Brando classes have in common. */
export interface BrandoBaseDomain extends DomainNode {
  type: BrandoType;
}

export type BrandoNode = DomainByType[BrandoType];
