paths:
  /api/admin/users/{id}/access:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Whether a user may use a resource, and why
      parameters:
        - {name: resource_type, in: query, schema: {type: string, enum: [node, forward_agent, feature]}}
        - {name: resource_id, in: query, schema: {type: integer}}
        - {name: resource_key, in: query, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/Explanation"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/plans:
    get:
      summary: List plans
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/PlanPage"}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Add a plan; name, slug and plan_type are required
      requestBody: {$ref: "#/components/requestBodies/Plan"}
      responses:
        "201": {$ref: "#/components/responses/Plan"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/plans/{id}:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Read a plan
      responses:
        "200": {$ref: "#/components/responses/Plan"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Change a plan; limits and resource_template are each replaced whole
      requestBody: {$ref: "#/components/requestBodies/Plan"}
      responses:
        "200": {$ref: "#/components/responses/Plan"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Delete a plan, which ends its subscriptions and credits their unused paid days
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/plans/{id}/apply:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Preview applying the template to live subscriptions
      responses:
        "200": {$ref: "#/components/responses/Rollout"}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Apply the template to live subscriptions
      requestBody: {$ref: "#/components/requestBodies/VersionOnly"}
      responses:
        "200": {$ref: "#/components/responses/Rollout"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/subscriptions:
    get:
      summary: List subscriptions
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}}
        - {name: subject_type, in: query, schema: {type: string, enum: [user, user_group]}}
        - {name: subject_id, in: query, schema: {type: integer}}
        - {name: plan_id, in: query, schema: {type: integer}}
        - {name: status, in: query, schema: {type: string, enum: [active, expired, cancelled]}}
      responses:
        "200": {$ref: "#/components/responses/SubscriptionPage"}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Start a subscription or a trial; a second live one is 409
      requestBody: {$ref: "#/components/requestBodies/Subscription"}
      responses:
        "201": {$ref: "#/components/responses/Subscription"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/subscriptions/{id}:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Read a subscription
      responses:
        "200": {$ref: "#/components/responses/Subscription"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Move a subscription's end; expires_at is required
      requestBody: {$ref: "#/components/requestBodies/SubscriptionEnd"}
      responses:
        "200": {$ref: "#/components/responses/Subscription"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/subscriptions/{id}/renew:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Add a term, from the later of now and the old end
      requestBody: {$ref: "#/components/requestBodies/SubscriptionEnd"}
      responses:
        "200": {$ref: "#/components/responses/Subscription"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/subscriptions/{id}/change-plan:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: End a subscription, credit its unused paid days, and give the new one
      requestBody: {$ref: "#/components/requestBodies/PlanChange"}
      responses:
        "200": {$ref: "#/components/responses/Subscription"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/subscriptions/{id}/cancel:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: End a subscription at once
      requestBody: {$ref: "#/components/requestBodies/VersionOnly"}
      responses:
        "200": {$ref: "#/components/responses/Subscription"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/teams:
    get:
      summary: List teams
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}}
        - {name: status, in: query, schema: {type: string, enum: [active, suspended, deleted]}}
      responses:
        "200": {$ref: "#/components/responses/TeamPage"}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Add a team; name, slug and owner_id are required
      requestBody: {$ref: "#/components/requestBodies/Team"}
      responses:
        "201": {$ref: "#/components/responses/Team"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/teams/{id}:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Read a team
      responses:
        "200": {$ref: "#/components/responses/Team"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Change, suspend or hand over a team
      requestBody: {$ref: "#/components/requestBodies/Team"}
      responses:
        "200": {$ref: "#/components/responses/Team"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Delete a team with its members, entitlements and subscription
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/teams/{id}/members:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: List a team's members
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/MemberPage"}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Add a member; a full team is 409
      requestBody: {$ref: "#/components/requestBodies/Member"}
      responses:
        "201": {$ref: "#/components/responses/Member"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/teams/{id}/members/{user_id}:
    parameters: [{$ref: "#/components/parameters/ID"}, {$ref: "#/components/parameters/MemberID"}]
    patch:
      summary: Change a member's role; owner hands the team over
      requestBody: {$ref: "#/components/requestBodies/MemberRole"}
      responses:
        "200": {$ref: "#/components/responses/Member"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Remove a member
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/entitlements:
    get:
      summary: List entitlements
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}}
        - {name: subject_type, in: query, schema: {type: string, enum: [user, user_group]}}
        - {name: subject_id, in: query, schema: {type: integer}}
        - {name: resource_type, in: query, schema: {type: string, enum: [node, forward_agent, feature]}}
        - {name: resource_id, in: query, schema: {type: integer}}
        - {name: resource_key, in: query, schema: {type: string}}
        - {name: source_type, in: query, schema: {type: string, enum: [subscription, direct, promotion, trial]}}
        - {name: source_id, in: query, schema: {type: integer}}
        - {name: status, in: query, schema: {type: string, enum: [active, expired, revoked]}}
      responses:
        "200": {$ref: "#/components/responses/EntitlementPage"}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Grant; granting again reactivates the same row
      requestBody: {$ref: "#/components/requestBodies/Entitlement"}
      responses:
        "201": {$ref: "#/components/responses/Entitlement"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/entitlements/{id}:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Read an entitlement
      responses:
        "200": {$ref: "#/components/responses/Entitlement"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Change a grant's expiry or metadata
      requestBody: {$ref: "#/components/requestBodies/EntitlementChange"}
      responses:
        "200": {$ref: "#/components/responses/Entitlement"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Delete a grant; a subscription's is 409
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/entitlements/{id}/revoke:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Revoke an entitlement
      requestBody: {$ref: "#/components/requestBodies/VersionOnly"}
      responses:
        "200": {$ref: "#/components/responses/Entitlement"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/promotions:
    get:
      summary: List promotions
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/PromotionPage"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/promotions/{id}/revoke:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Revoke every entitlement of a promotion
      responses:
        "200": {$ref: "#/components/responses/Promotion"}
        default: {$ref: "#/components/responses/Error"}
components:
  parameters:
    MemberID: {name: user_id, in: path, required: true, schema: {type: integer}}
  requestBodies:
    VersionOnly:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            properties:
              version: {type: integer}
    Plan:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            properties:
              name: {type: string}
              slug: {type: string}
              description: {type: string}
              plan_type: {type: string, enum: [relay, node, forward, bundle]}
              status: {type: string, enum: [active, inactive]}
              price_usd_micros: {type: integer}
              term_days: {type: integer}
              trial_days: {type: integer}
              is_public: {type: boolean}
              sold_to: {type: string, enum: [user, team]}
              sort_order: {type: integer}
              limits: {$ref: "#/components/schemas/PlanLimits"}
              resource_template: {$ref: "#/components/schemas/PlanTemplate"}
              metadata: {type: object}
              version: {type: integer}
    Subscription:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [subject_type, subject_id, plan_id]
            properties:
              subject_type: {type: string, enum: [user, user_group]}
              subject_id: {type: integer}
              plan_id: {type: integer}
              expires_at: {type: string, format: date-time}
              trial: {type: boolean}
    SubscriptionEnd:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            properties:
              expires_at: {type: string, format: date-time}
              version: {type: integer}
    PlanChange:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [plan_id]
            properties:
              plan_id: {type: integer}
              version: {type: integer}
    Team:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            properties:
              name: {type: string}
              slug: {type: string}
              owner_id: {type: integer}
              status: {type: string, enum: [active, suspended, deleted]}
              max_members: {type: integer}
              metadata: {type: object}
              version: {type: integer}
    Member:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [user_id]
            properties:
              user_id: {type: integer}
              role: {type: string, enum: [admin, member]}
    MemberRole:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [role]
            properties:
              role: {type: string, enum: [owner, admin, member]}
    Entitlement:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [subject_type, subject_id, resource_type]
            properties:
              subject_type: {type: string, enum: [user, user_group]}
              subject_id: {type: integer}
              resource_type: {type: string, enum: [node, forward_agent, feature]}
              resource_id: {type: integer}
              resource_key: {type: string, description: "A feature's key, or one protocol of a node"}
              source_type: {type: string, enum: [direct, promotion]}
              promotion: {type: string, description: "The promotion's name"}
              expires_at: {type: string, format: date-time, nullable: true}
              metadata: {type: object}
    EntitlementChange:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            properties:
              expires_at: {type: string, format: date-time, nullable: true}
              metadata: {type: object}
              version: {type: integer}
  responses:
    Plan:
      description: The plan
      content: {application/json: {schema: {$ref: "#/components/schemas/Plan"}}}
    Rollout:
      description: What subscribers gain and lose
      content: {application/json: {schema: {$ref: "#/components/schemas/Rollout"}}}
    Subscription:
      description: The subscription
      content: {application/json: {schema: {$ref: "#/components/schemas/Subscription"}}}
    Team:
      description: The team
      content: {application/json: {schema: {$ref: "#/components/schemas/Team"}}}
    Member:
      description: The member
      content: {application/json: {schema: {$ref: "#/components/schemas/Member"}}}
    Entitlement:
      description: The entitlement
      content: {application/json: {schema: {$ref: "#/components/schemas/Entitlement"}}}
    Explanation:
      description: The answer and its reasons
      content: {application/json: {schema: {$ref: "#/components/schemas/Explanation"}}}
    Promotion:
      description: The promotion
      content: {application/json: {schema: {$ref: "#/components/schemas/Promotion"}}}
    PlanPage:
      description: A page of plans
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [items, next_before_id]
            properties:
              items: {type: array, items: {$ref: "#/components/schemas/Plan"}}
              next_before_id: {type: integer, nullable: true}
    SubscriptionPage:
      description: A page of subscriptions
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [items, next_before_id]
            properties:
              items: {type: array, items: {$ref: "#/components/schemas/Subscription"}}
              next_before_id: {type: integer, nullable: true}
    TeamPage:
      description: A page of teams
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [items, next_before_id]
            properties:
              items: {type: array, items: {$ref: "#/components/schemas/Team"}}
              next_before_id: {type: integer, nullable: true}
    MemberPage:
      description: A page of members
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [items, next_before_id]
            properties:
              items: {type: array, items: {$ref: "#/components/schemas/Member"}}
              next_before_id: {type: integer, nullable: true}
    EntitlementPage:
      description: A page of entitlements
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [items, next_before_id]
            properties:
              items: {type: array, items: {$ref: "#/components/schemas/Entitlement"}}
              next_before_id: {type: integer, nullable: true}
    PromotionPage:
      description: A page of promotions
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [items, next_before_id]
            properties:
              items: {type: array, items: {$ref: "#/components/schemas/Promotion"}}
              next_before_id: {type: integer, nullable: true}
  schemas:
    PlanLimits:
      type: object
      additionalProperties: false
      properties:
        spend_5h_usd_micros: {type: integer}
        spend_7d_usd_micros: {type: integer}
        spend_30d_usd_micros: {type: integer}
        traffic_bytes: {type: integer, description: "For each node and cycle"}
        speed_mbps: {type: integer}
        devices: {type: integer}
        forward_rules: {type: integer}
    PlanTemplate:
      type: object
      additionalProperties: false
      properties:
        node_ids: {type: array, items: {type: integer}}
        forward_agent_ids: {type: array, items: {type: integer}}
        features: {type: array, items: {type: string}}
    Plan:
      type: object
      additionalProperties: false
      required: [id, name, slug, plan_type, status, limits, resource_template, version]
      properties:
        id: {type: integer}
        name: {type: string}
        slug: {type: string}
        description: {type: string}
        plan_type: {type: string, enum: [relay, node, forward, bundle]}
        status: {type: string, enum: [active, inactive]}
        price_usd_micros: {type: integer}
        term_days: {type: integer}
        trial_days: {type: integer}
        is_public: {type: boolean}
        sold_to: {type: string, enum: [user, team]}
        sort_order: {type: integer}
        limits: {$ref: "#/components/schemas/PlanLimits"}
        resource_template: {$ref: "#/components/schemas/PlanTemplate"}
        metadata: {type: object}
        version: {type: integer}
        created_at: {type: string, format: date-time}
    RolloutShift:
      type: object
      additionalProperties: false
      properties:
        resource_type: {type: string, enum: [node, forward_agent, feature]}
        resource_id: {type: integer}
        resource_key: {type: string, description: "A feature's key, or one protocol of a node"}
        subscriptions: {type: integer}
    Rollout:
      type: object
      additionalProperties: false
      required: [added, removed, subscriptions]
      properties:
        added: {type: array, items: {$ref: "#/components/schemas/RolloutShift"}}
        removed: {type: array, items: {$ref: "#/components/schemas/RolloutShift"}}
        subscriptions: {type: integer, description: "How many change"}
    Subscription:
      type: object
      additionalProperties: false
      required: [id, subject_type, subject_id, plan_id, status, expires_at, version]
      properties:
        id: {type: integer}
        subject_type: {type: string, enum: [user, user_group]}
        subject_id: {type: integer}
        subject_name: {type: string}
        plan_id: {type: integer, nullable: true}
        plan_name: {type: string}
        status: {type: string, enum: [active, expired, cancelled]}
        trial: {type: boolean}
        cancel_at_end: {type: boolean}
        starts_at: {type: string, format: date-time}
        expires_at: {type: string, format: date-time}
        version: {type: integer}
    Team:
      type: object
      additionalProperties: false
      required: [id, name, slug, owner_id, status, max_members, version]
      properties:
        id: {type: integer}
        name: {type: string}
        slug: {type: string}
        owner_id: {type: integer}
        status: {type: string, enum: [active, suspended, deleted]}
        max_members: {type: integer}
        metadata: {type: object}
        version: {type: integer}
        member_count: {type: integer}
        created_at: {type: string, format: date-time}
    Member:
      type: object
      additionalProperties: false
      required: [team_id, user_id, role]
      properties:
        id: {type: integer}
        team_id: {type: integer}
        user_id: {type: integer}
        username: {type: string}
        role: {type: string, enum: [owner, admin, member]}
        invited_by: {type: integer, nullable: true}
        joined_at: {type: string, format: date-time}
    Entitlement:
      type: object
      additionalProperties: false
      required: [id, subject_type, subject_id, resource_type, source_type, status, expires_at, version]
      properties:
        id: {type: integer}
        subject_type: {type: string, enum: [user, user_group]}
        subject_id: {type: integer}
        subject_name: {type: string}
        resource_type: {type: string, enum: [node, forward_agent, feature]}
        resource_id: {type: integer}
        resource_key: {type: string, description: "A feature's key, or one protocol of a node"}
        source_type: {type: string, enum: [subscription, direct, promotion, trial]}
        source_id: {type: integer}
        source_name: {type: string}
        status: {type: string, enum: [active, expired, revoked]}
        effect: {type: string, enum: [gives, expired, revoked, excluded, team_suspended], description: "Only in an explanation"}
        expires_at: {type: string, format: date-time, nullable: true}
        metadata: {type: object}
        version: {type: integer}
        created_at: {type: string, format: date-time}
    Explanation:
      type: object
      additionalProperties: false
      required: [allowed, sources, blocked]
      properties:
        allowed: {type: boolean}
        sources: {type: array, items: {$ref: "#/components/schemas/Entitlement"}, description: "What gives access now"}
        blocked: {type: array, items: {$ref: "#/components/schemas/Entitlement"}, description: "What would, but for its effect"}
    Promotion:
      type: object
      additionalProperties: false
      required: [id, name]
      properties:
        id: {type: integer}
        name: {type: string}
        active_entitlements: {type: integer}
        created_at: {type: string, format: date-time}
