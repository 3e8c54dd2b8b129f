openapi: 3.0.3
info:
  title: Stile API
  version: "1"
  description: >-
    Ids are integers, times are RFC 3339 in UTC, and money is integer micro-dollars.
    Routes under /api/admin take the admin token or a root session, and are gated by the same capabilities as their pages.
  license: {name: MIT}
security:
  - bearer: []
  - session: []
paths:
  /api/admin/users:
    get:
      summary: List users
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}, description: "Part of a name, an email address or a note"}
        - {name: role, in: query, schema: {type: string, enum: [user, root]}}
        - {name: status, in: query, schema: {type: string, enum: [active, disabled]}}
      responses:
        "200":
          description: A page of users
          content:
            application/json:
              schema:
                type: object
                required: [items, next_before_id]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/User"}}
                  next_before_id: {type: integer, nullable: true}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Add a user; username and password are required
      requestBody: {$ref: "#/components/requestBodies/User"}
      responses:
        "201": {$ref: "#/components/responses/User"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/users/{id}:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Read a user
      responses:
        "200": {$ref: "#/components/responses/User"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Change a user; a new password or the status disabled ends their sessions
      requestBody: {$ref: "#/components/requestBodies/User"}
      responses:
        "200": {$ref: "#/components/responses/User"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Delete a user and all that is theirs
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/codes:
    get:
      summary: List codes
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}, description: "A whole code, or part of a batch's name or a username"}
        - {name: state, in: query, schema: {type: string, enum: [unused, redeemed]}}
      responses:
        "200": {$ref: "#/components/responses/Codes"}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Make a batch of codes, for either dollars or a plan
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                usd_micros: {type: integer}
                plan_id: {type: integer}
                count: {type: integer, minimum: 1, maximum: 1000, default: 1}
                batch: {type: string, maxLength: 80}
                expires_at: {type: string, format: date-time}
      responses:
        "201": {$ref: "#/components/responses/Codes"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/codes/{id}:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Read a code
      responses:
        "200": {$ref: "#/components/responses/Code"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Change a code's expiry
      requestBody:
        content:
          application/json:
            schema: {type: object, additionalProperties: false, properties: {expires_at: {type: string, format: date-time, nullable: true}}}
      responses:
        "200": {$ref: "#/components/responses/Code"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Withdraw a code
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/policy:
    get:
      summary: Read the effective policy
      responses:
        "200": {$ref: "#/components/responses/Policy"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Change the policy, whole or not at all; a stale policyVersion or a locked key is 409
      requestBody:
        content:
          application/json:
            schema:
              allOf:
                - {$ref: "#/components/schemas/Policy"}
                - {type: object, properties: {reason: {type: string, description: Shown in the history}}}
      responses:
        "200": {$ref: "#/components/responses/Policy"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Restore the default states, and keep the mode and the audiences
      responses:
        "200": {$ref: "#/components/responses/Policy"}
        default: {$ref: "#/components/responses/Error"}
  /api/policy:
    get:
      summary: The capabilities that this caller may see; takes a session, a policy key or the admin token
      responses:
        "200":
          description: The enabled and coming capabilities, with an ETag
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [policyVersion, operationalMode, capabilities]
                properties:
                  policyVersion: {type: integer}
                  operationalMode: {type: string, enum: [normal, maintenance, test]}
                  capabilities: {type: object, additionalProperties: {type: string, enum: [enabled, coming_soon]}}
        "304": {description: Unchanged since the ETag in If-None-Match}
        default: {$ref: "#/components/responses/Error"}
components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}
    session: {type: apiKey, in: cookie, name: stile_session}
  parameters:
    ID: {name: id, in: path, required: true, schema: {type: integer}}
    Limit: {name: limit, in: query, description: Above 200 means 200, schema: {type: integer, minimum: 1, default: 50}}
    BeforeID: {name: before_id, in: query, description: The next_before_id of the page before, schema: {type: integer, minimum: 1}}
  requestBodies:
    User:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            properties:
              username: {type: string, maxLength: 64}
              password: {type: string, minLength: 8, maxLength: 256}
              role: {type: string, enum: [user, root]}
              status: {type: string, enum: [active, disabled]}
              email: {type: string}
              note: {type: string, maxLength: 500}
              language: {type: string, enum: ["", en, zh]}
              time_zone: {type: string}
              version: {type: integer}
  responses:
    Error:
      description: A failure, with its true status
      content:
        application/json:
          schema:
            type: object
            required: [error]
            properties:
              error:
                type: object
                required: [code, message, details]
                properties:
                  code:
                    type: string
                    enum: [invalid_request, unauthorized, payment_required, forbidden, not_found, conflict, coming_soon, too_large, rate_limited, internal, bad_gateway, maintenance, unavailable]
                  message: {type: string}
                  details: {type: object, properties: {field: {type: string}}}
    User:
      description: The user
      content: {application/json: {schema: {$ref: "#/components/schemas/User"}}}
    Policy:
      description: The whole effective policy
      content: {application/json: {schema: {$ref: "#/components/schemas/Policy"}}}
    Code:
      description: The code
      content: {application/json: {schema: {$ref: "#/components/schemas/Code"}}}
    Codes:
      description: Codes
      content:
        application/json:
          schema:
            type: object
            required: [items]
            properties:
              items: {type: array, items: {$ref: "#/components/schemas/Code"}}
              next_before_id: {type: integer, nullable: true}
  schemas:
    Code:
      type: object
      additionalProperties: false
      required: [id, code]
      properties:
        id: {type: integer}
        code: {type: string}
        batch: {type: string}
        usd_micros: {type: integer}
        plan_id: {type: integer, nullable: true}
        expires_at: {type: string, format: date-time, nullable: true}
        redeemed_by: {type: string}
        redeemed_at: {type: string, format: date-time, nullable: true}
        created_at: {type: string, format: date-time}
    User:
      type: object
      additionalProperties: false
      required: [id, username, role, status, subscription_token]
      properties:
        id: {type: integer}
        username: {type: string}
        role: {type: string, enum: [user, root]}
        status: {type: string, enum: [active, disabled]}
        email: {type: string}
        note: {type: string}
        language: {type: string}
        time_zone: {type: string}
        two_factor: {type: boolean}
        subscription_token: {type: string, description: The last part of the user's subscription link}
        version: {type: integer}
        created_at: {type: string, format: date-time}
    Policy:
      type: object
      properties:
        policyVersion: {type: integer}
        operationalMode: {type: string, enum: [normal, maintenance, test]}
        maintenanceMessage: {type: string}
        capabilities: {type: object, additionalProperties: {type: string, enum: [enabled, coming_soon, disabled, hidden]}}
        audiences: {type: object, additionalProperties: {type: string, enum: [everyone, entitled]}}
        allowlists:
          type: object
          properties:
            view: {type: array, items: {type: string}}
            mutate: {type: array, items: {type: string}}
