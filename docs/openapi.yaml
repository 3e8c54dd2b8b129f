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
  /api/admin/orders:
    get:
      summary: List orders, without their steps, notices and terms
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}, description: "Part of a number, a username, a method, a plan or a reference"}
        - {name: user_id, in: query, schema: {type: integer}}
        - {name: status, in: query, schema: {type: string, enum: [pending, paid, rejected, cancelled, expired]}}
        - {name: flagged, in: query, schema: {type: boolean}}
      responses:
        "200":
          description: A page of orders
          content:
            application/json:
              schema:
                type: object
                required: [items, next_before_id]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Order"}}
                  next_before_id: {type: integer, nullable: true}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/orders/{id}:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Read an order with its steps, its notices and its term
      responses:
        "200": {$ref: "#/components/responses/Order"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/orders/{id}/approve:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Say that the money of a pending or expired order has arrived
      responses:
        "200": {$ref: "#/components/responses/Order"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/orders/{id}/reject:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Close a pending order
      responses:
        "200": {$ref: "#/components/responses/Order"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/orders/{id}/settle:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Clear an order's flag
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                credit_usd_micros: {type: integer, description: Added to the buyer's balance}
                note: {type: string, maxLength: 500}
      responses:
        "200": {$ref: "#/components/responses/Order"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/orders/{id}/refund:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Record a refund that was made elsewhere, and take back what it paid for
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                amount_micros: {type: integer, description: "In the order's currency; by default all that has not gone back"}
                note: {type: string, maxLength: 500}
                refunded_micros: {type: integer, description: "If it is not the order's, the answer is 409"}
      responses:
        "200": {$ref: "#/components/responses/Order"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/codes:
    get:
      summary: List codes
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}, description: "A whole code or batch name, or else part of a batch's name or a username"}
        - {name: state, in: query, schema: {type: string, enum: [unused, redeemed, archived]}, description: Archived codes are listed only when asked for}
        - {name: from_id, in: query, schema: {type: integer}, description: Leaves out older codes}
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
      summary: Withdraw a code; a redeemed one is archived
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
  /api/admin/users/{id}/tokens:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: List a user's API keys
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}, description: Text to search for}
      responses:
        "200":
          description: A page, newest first
          content:
            application/json:
              schema:
                type: object
                required: [items, next_before_id]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Token"}}
                  next_before_id: {type: integer, nullable: true}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Add an API key; name is required, and only this reply has the secret
      requestBody: {$ref: "#/components/requestBodies/Token"}
      responses:
        "201": {$ref: "#/components/responses/Token"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/users/{id}/tokens/{token_id}:
    parameters: [{$ref: "#/components/parameters/ID"}, {name: token_id, in: path, required: true, schema: {type: integer}}]
    get:
      summary: Read an API key
      responses:
        "200": {$ref: "#/components/responses/Token"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Change an API key
      requestBody: {$ref: "#/components/requestBodies/Token"}
      responses:
        "200": {$ref: "#/components/responses/Token"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Delete an API key
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/users/{id}/balance:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Read a user's balance
      responses:
        "200": {$ref: "#/components/responses/Balance"}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Change a user's balance by a signed amount
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [usd_micros, reason]
              properties:
                usd_micros: {type: integer}
                reason: {type: string, maxLength: 500, description: Shown in the user's statement}
      responses:
        "200": {$ref: "#/components/responses/Balance"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/users/{id}/can-call:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Whether a short call with no output limit would be admitted now, and why
      parameters:
        - {name: model, in: query, required: true, schema: {type: string}}
        - {name: token_id, in: query, description: "One of the user's API keys. Without it, no key's limits apply", schema: {type: integer}}
      responses:
        "200":
          description: The checks in a call's order, less those that an earlier failure makes pointless
          content:
            application/json:
              schema:
                type: object
                required: [allowed, checks]
                properties:
                  allowed: {type: boolean}
                  checks:
                    type: array
                    items:
                      type: object
                      additionalProperties: false
                      required: [name, ok, detail]
                      properties:
                        name: {type: string, enum: [relay, account, key, model, key_models, price, money, channel]}
                        ok: {type: boolean}
                        detail: {type: string}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/channels:
    get:
      summary: List channels
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}, description: Text to search for}
      responses:
        "200":
          description: A page, newest first
          content:
            application/json:
              schema:
                type: object
                required: [items, next_before_id]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Channel"}}
                  next_before_id: {type: integer, nullable: true}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Add a channel; name, kind, base_url, keys and models are required
      requestBody: {$ref: "#/components/requestBodies/Channel"}
      responses:
        "201": {$ref: "#/components/responses/Channel"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/channels/{id}:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Read a channel
      responses:
        "200": {$ref: "#/components/responses/Channel"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Change a channel
      requestBody: {$ref: "#/components/requestBodies/Channel"}
      responses:
        "200": {$ref: "#/components/responses/Channel"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Delete a channel
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/channels/{id}/test:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Make one small, unmetered call under each key of a channel
      requestBody:
        content:
          application/json:
            schema: {type: object, additionalProperties: false, properties: {model: {type: string, description: The channel's first by default}}}
      responses:
        "200":
          description: One result for each key
          content:
            application/json:
              schema:
                type: object
                required: [items]
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      additionalProperties: false
                      properties:
                        key_number: {type: integer}
                        model: {type: string}
                        latency_ms: {type: integer}
                        problem: {type: string, description: Empty if the key works}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/channel-groups:
    get:
      summary: List channel groups
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}, description: Text to search for}
      responses:
        "200":
          description: A page, newest first
          content:
            application/json:
              schema:
                type: object
                required: [items, next_before_id]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/ChannelGroup"}}
                  next_before_id: {type: integer, nullable: true}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Add a channel group; name is required
      requestBody: {$ref: "#/components/requestBodies/ChannelGroup"}
      responses:
        "201": {$ref: "#/components/responses/ChannelGroup"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/channel-groups/{id}:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Read a channel group
      responses:
        "200": {$ref: "#/components/responses/ChannelGroup"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Change a channel group
      requestBody: {$ref: "#/components/requestBodies/ChannelGroup"}
      responses:
        "200": {$ref: "#/components/responses/ChannelGroup"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Delete a channel group
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/model-routes:
    get:
      summary: List routes of models
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}, description: Text to search for}
      responses:
        "200":
          description: A page, newest first
          content:
            application/json:
              schema:
                type: object
                required: [items, next_before_id]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/ModelRoute"}}
                  next_before_id: {type: integer, nullable: true}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Add a route of models to channel groups; pattern and group_ids are required
      requestBody: {$ref: "#/components/requestBodies/ModelRoute"}
      responses:
        "201": {$ref: "#/components/responses/ModelRoute"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/model-routes/{id}:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Read a route of models to channel groups
      responses:
        "200": {$ref: "#/components/responses/ModelRoute"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Change a route of models to channel groups
      requestBody: {$ref: "#/components/requestBodies/ModelRoute"}
      responses:
        "200": {$ref: "#/components/responses/ModelRoute"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Delete a route of models to channel groups
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/prices:
    get:
      summary: List prices
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}, description: Text to search for}
      responses:
        "200":
          description: A page, newest first
          content:
            application/json:
              schema:
                type: object
                required: [items, next_before_id]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Price"}}
                  next_before_id: {type: integer, nullable: true}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Add a price; pattern, input_usd_micros and output_usd_micros are required
      requestBody: {$ref: "#/components/requestBodies/Price"}
      responses:
        "201": {$ref: "#/components/responses/Price"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/prices/from-catalogue:
    post:
      summary: Price models at a percentage of their list price, all or none
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [models]
              properties:
                models: {type: array, minItems: 1, maxItems: 2000, items: {type: string, maxLength: 190}}
                percent: {type: integer, description: "1 to 1000; 100 by default"}
                replace: {type: boolean, description: Also take over models whose price was set by hand}
                dry_run: {type: boolean, description: "Store nothing. A price that would be new has the id 0"}
      responses:
        "200":
          description: Each model is in one of the lists
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [items, missing, kept]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Price"}}
                  missing: {type: array, items: {type: string}, description: Not in the catalogue}
                  kept: {type: array, items: {type: string}, description: Left with a price that was set by hand}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/prices/catalogue:
    get:
      summary: The catalogue in use, and the prices taken from an earlier one that it would change
      responses:
        "200":
          description: The changes are in the order of their patterns
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [date, imported, changes]
                properties:
                  date: {type: string, format: date}
                  imported: {type: boolean}
                  changes:
                    type: array
                    items:
                      type: object
                      additionalProperties: false
                      required: [price, entry, percent, new_rates, by_hand, stamp]
                      properties:
                        price: {$ref: "#/components/schemas/Price"}
                        entry:
                          type: object
                          description: The list price. Like new_rates, its rates have no id or pattern
                          additionalProperties: false
                          properties:
                            name: {type: string}
                            provider: {type: string}
                            rates: {$ref: "#/components/schemas/Price"}
                        percent: {type: integer}
                        new_rates: {$ref: "#/components/schemas/Price"}
                        by_hand: {type: boolean, description: The price was edited or kept after it was taken}
                        stamp: {type: string, description: Names this change for as long as it stays the same}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Forget the imported catalogue, and use the built-in one; no price changes
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Make these changes, or none with 409 if one is no longer what was read
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [stamps]
              properties:
                stamps: {type: array, minItems: 1, items: {type: string}}
                keep: {type: boolean, description: Leave the prices as they are until their list price next moves}
      responses:
        "200":
          description: The prices as they now are
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [items]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Price"}}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/prices/{id}:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Read a price
      responses:
        "200": {$ref: "#/components/responses/Price"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Change a price
      requestBody: {$ref: "#/components/requestBodies/Price"}
      responses:
        "200": {$ref: "#/components/responses/Price"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Delete a price
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/usage:
    get:
      summary: What everyone's calls were charged and what they cost, from the rollups
      parameters:
        - {name: from, in: query, description: "The first day, in the site's zone. By default there are 30 days", schema: {type: string}}
        - {name: to, in: query, description: "The last day, which is included; by default today", schema: {type: string}}
        - {name: by, in: query, schema: {type: string, enum: [day, model, channel, user], default: day}}
        - {name: model, in: query, schema: {type: string}}
        - {name: channel, in: query, description: A channel's id, schema: {type: integer}}
        - {name: user, in: query, description: A username, schema: {type: string}}
      responses:
        "200":
          description: One item for each key that has calls. Days are in order, and the rest by what was charged
          content:
            application/json:
              schema:
                type: object
                required: [items]
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      additionalProperties: false
                      required: [key, calls, usd_micros, cost_usd_micros]
                      properties:
                        key: {type: string, description: "A date, a model, or the id of a channel or a user. Channel 0 is none"}
                        name: {type: string, description: Of a channel or a user that still exists}
                        calls: {type: integer}
                        usd_micros: {type: integer, description: What was charged}
                        cost_usd_micros: {type: integer, nullable: true, description: Null if the cost of any call is unknown}
                        plan_usd_micros: {type: integer, description: The part of the charge that plans paid}
                        balance_usd_micros: {type: integer, description: The part that balances paid}
                        unknown_cost_calls: {type: integer}
                        known_cost_usd_micros: {type: integer, description: The cost of the other calls}
                        known_margin_usd_micros: {type: integer, description: What those were charged beyond it}
        default: {$ref: "#/components/responses/Error"}
  /api/usage/windows:
    get:
      summary: The caller's spend windows and balance; takes a session or the user's own API key
      responses:
        "200":
          description: With a plan the windows count what plans paid, and without one all spend
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [now, subscription, balance_usd_micros, windows]
                properties:
                  now: {type: string, format: date-time}
                  subscription:
                    type: object
                    nullable: true
                    additionalProperties: false
                    properties:
                      plan: {type: string}
                      expires_at: {type: string, format: date-time}
                      models: {type: array, items: {type: string}, description: Left out if it pays for all}
                      calls_per_minute: {type: integer, description: Left out if there is no limit}
                  balance_usd_micros: {type: integer}
                  windows:
                    type: array
                    items:
                      type: object
                      additionalProperties: false
                      required: [window, since, committed_usd_micros, reserved_usd_micros, limit_usd_micros, remaining_usd_micros]
                      properties:
                        window: {type: string, enum: [5h, 7d, 30d]}
                        since: {type: string, format: date-time}
                        committed_usd_micros: {type: integer}
                        reserved_usd_micros: {type: integer}
                        limit_usd_micros: {type: integer, nullable: true}
                        remaining_usd_micros: {type: integer, nullable: true}
        default: {$ref: "#/components/responses/Error"}
  /api/usage/refusals:
    get:
      summary: Why the caller's calls were refused in the last 30 days; takes a session or the user's own API key
      parameters: [{$ref: "#/components/parameters/Limit"}]
      responses:
        "200":
          description: One item for each hour, model and reason, newest first
          content:
            application/json:
              schema:
                type: object
                required: [items]
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      additionalProperties: false
                      required: [time, model, reason, count]
                      properties:
                        time: {type: string, format: date-time, description: The latest of them}
                        model: {type: string, description: Empty for unknown names past the first 20 of an hour}
                        reason:
                          type: string
                          enum: [balance, window, running_calls, key_cap, key_models, plan_models, unpriced, unknown_model, no_channel, rate]
                        count: {type: integer}
        default: {$ref: "#/components/responses/Error"}
  /api/usage/events:
    get:
      summary: The caller's calls; takes a session or the user's own API key
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
      responses:
        "200":
          description: A page, newest first
          content:
            application/json:
              schema:
                type: object
                required: [events, next_before_id]
                properties:
                  next_before_id: {type: integer, nullable: true}
                  events:
                    type: array
                    items:
                      type: object
                      additionalProperties: false
                      required: [id, time, request_id, state, model, input_tokens, output_tokens, cache_read_tokens, cache_write_tokens, usd_micros, estimated, translation, lines]
                      properties:
                        id: {type: integer}
                        time: {type: string, format: date-time}
                        request_id: {type: string}
                        state: {type: string, enum: [reserved, committed, void, expired]}
                        model: {type: string}
                        input_tokens: {type: integer, description: "All input, cached or not"}
                        output_tokens: {type: integer}
                        cache_read_tokens: {type: integer}
                        cache_write_tokens: {type: integer}
                        usd_micros: {type: integer}
                        estimated: {type: boolean}
                        lines:
                          type: array
                          description: The terms of the charge. Each is quantity times rate over per, times each service's percentage. Their sum is rounded up once
                          items:
                            type: object
                            additionalProperties: false
                            required: [kind, quantity, rate_usd_micros, per]
                            properties:
                              kind:
                                type: string
                                enum: [input, input_audio, input_image, cache_read, cache_read_audio, cache_write, cache_write_1h, output, output_audio, output_image, search, file_search, call, image, second, million_characters]
                              quantity: {type: integer}
                              rate_usd_micros: {type: integer}
                              per: {type: integer, enum: [1, 1000000]}
                              above_input_tokens: {type: integer, description: The threshold of the call's tier}
                              services:
                                type: array
                                items: {type: object, additionalProperties: false, required: [name, percent], properties: {name: {type: string}, percent: {type: integer}}}
                              unpriced: {type: boolean, description: Searches for which the price has no rate}
                        translation:
                          type: object
                          nullable: true
                          description: Null for a call that passed through, or is still running
                          additionalProperties: false
                          required: [from, to, left_out]
                          properties:
                            from: {type: string, enum: [chat, responses, messages, gemini], description: The caller's API}
                            to: {type: string, enum: [chat, responses, messages, gemini], description: The upstream's API}
                            left_out: {type: array, maxItems: 24, items: {type: string}, description: The fields of the request that were left out or lowered}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/nodes:
    get:
      summary: List nodes
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/NodePage"}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Add a node; name and host are required
      requestBody: {$ref: "#/components/requestBodies/Node"}
      responses:
        "201": {$ref: "#/components/responses/Node"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/nodes/{id}:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Read a node, with its token
      responses:
        "200": {$ref: "#/components/responses/Node"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Change or pause a node
      requestBody: {$ref: "#/components/requestBodies/Node"}
      responses:
        "200": {$ref: "#/components/responses/Node"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Delete a node with its endpoints, grants, quotas and traffic
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/nodes/{id}/status:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: How a node's daemon and each of its endpoints are doing
      responses:
        "200":
          description: The status
          content:
            application/json:
              schema:
                type: object
                required: [connected, last_seen_at, online_users, problem, daemon, endpoints]
                properties:
                  connected: {type: boolean}
                  last_seen_at: {type: string, nullable: true, format: date-time}
                  online_users: {type: integer}
                  problem: {$ref: "#/components/schemas/EndpointProblem"}
                  daemon:
                    type: object
                    nullable: true
                    description: What stile-node last said of itself; null until one has called
                    required: [version, load, cores, disk_error, seen_at]
                    properties:
                      version: {type: string}
                      load: {type: number, nullable: true, description: The load average over a minute}
                      cores: {type: integer}
                      disk_error: {type: string, description: "Why the data folder cannot be written, or empty"}
                      seen_at: {type: string, format: date-time}
                  endpoints:
                    type: array
                    items:
                      type: object
                      required: [id, connected, last_seen_at, online_users, problem]
                      properties:
                        id: {type: integer}
                        connected: {type: boolean}
                        last_seen_at: {type: string, nullable: true, format: date-time}
                        online_users: {type: integer}
                        problem: {$ref: "#/components/schemas/EndpointProblem"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/nodes/{id}/rotate-token:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Replace the token of a node's daemon
      responses:
        "200": {$ref: "#/components/responses/Node"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/nodes/{id}/endpoints:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: List a node's endpoints
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
      responses:
        "200": {$ref: "#/components/responses/EndpointPage"}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Add an endpoint; protocol and port are required, and keys are generated
      requestBody: {$ref: "#/components/requestBodies/Endpoint"}
      responses:
        "201": {$ref: "#/components/responses/Endpoint"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/nodes/{id}/endpoints/{endpoint_id}:
    parameters: [{$ref: "#/components/parameters/ID"}, {$ref: "#/components/parameters/EndpointID"}]
    get:
      summary: Read an endpoint
      responses:
        "200": {$ref: "#/components/responses/Endpoint"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Change an endpoint; it keeps its protocol
      requestBody: {$ref: "#/components/requestBodies/Endpoint"}
      responses:
        "200": {$ref: "#/components/responses/Endpoint"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Delete an endpoint
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/endpoints:
    get:
      summary: List the endpoints of all nodes
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
      responses:
        "200": {$ref: "#/components/responses/EndpointPage"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/endpoints/{endpoint_id}:
    parameters: [{$ref: "#/components/parameters/EndpointID"}]
    get:
      summary: Read an endpoint
      responses:
        "200": {$ref: "#/components/responses/Endpoint"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Change an endpoint; it keeps its protocol
      requestBody: {$ref: "#/components/requestBodies/Endpoint"}
      responses:
        "200": {$ref: "#/components/responses/Endpoint"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Delete an endpoint
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/profile-templates/clash:
    get:
      summary: Read the template of the Clash profile
      responses:
        "200": {$ref: "#/components/responses/ProfileTemplate"}
        default: {$ref: "#/components/responses/Error"}
    put:
      summary: Check and replace it; an empty template brings back the built-in one
      requestBody: {$ref: "#/components/requestBodies/ProfileTemplate"}
      responses:
        "200": {$ref: "#/components/responses/ProfileTemplate"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/profile-templates/sing-box:
    get:
      summary: Read the template of the sing-box profile
      responses:
        "200": {$ref: "#/components/responses/ProfileTemplate"}
        default: {$ref: "#/components/responses/Error"}
    put:
      summary: Check and replace it; an empty template brings back the built-in one
      requestBody: {$ref: "#/components/requestBodies/ProfileTemplate"}
      responses:
        "200": {$ref: "#/components/responses/ProfileTemplate"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/agents:
    get:
      summary: List forward agents
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/AgentPage"}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Add a forward agent; all but version are required
      requestBody: {$ref: "#/components/requestBodies/Agent"}
      responses:
        "201": {$ref: "#/components/responses/Agent"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/agents/{id}:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Read an agent, with its token
      responses:
        "200": {$ref: "#/components/responses/Agent"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      summary: Change an agent
      requestBody: {$ref: "#/components/requestBodies/Agent"}
      responses:
        "200": {$ref: "#/components/responses/Agent"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Delete an agent with its rules and entitlements
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/agents/{id}/rotate-token:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Replace an agent's token
      responses:
        "200": {$ref: "#/components/responses/Agent"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/agents/{id}/rules:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: List an agent's rules
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
        - {name: q, in: query, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/ForwardRulePage"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/users/{id}/grants:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: The endpoints that a user has, from any source
      responses:
        "200": {$ref: "#/components/responses/Grants"}
        default: {$ref: "#/components/responses/Error"}
    put:
      summary: The hard cut, after which the user has exactly these endpoints; a stale version is 409
      requestBody: {$ref: "#/components/requestBodies/Grants"}
      responses:
        "200": {$ref: "#/components/responses/Grants"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/users/{id}/node-quotas:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: A user's pool, and their quota on every node
      responses:
        "200": {$ref: "#/components/responses/Quotas"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/users/{id}/node-quotas/{node_id}:
    parameters: [{$ref: "#/components/parameters/ID"}, {$ref: "#/components/parameters/NodeID"}]
    put:
      summary: Set a user's quota on a node
      requestBody: {$ref: "#/components/requestBodies/Quota"}
      responses:
        "200": {$ref: "#/components/responses/Quota"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/users/{id}/traffic/reset:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Reset a user's traffic, on one node or on all
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                node_id: {type: integer, nullable: true, description: "Without it, every node and the whole pool"}
      responses:
        "200": {$ref: "#/components/responses/Quotas"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/users/{id}/quota-cycle:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: Read a user's own cycle; 404 if they have none
      responses:
        "200": {$ref: "#/components/responses/Cycle"}
        default: {$ref: "#/components/responses/Error"}
    put:
      summary: Give a user a cycle of their own
      requestBody: {$ref: "#/components/requestBodies/Cycle"}
      responses:
        "200": {$ref: "#/components/responses/Cycle"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Take a user's own cycle away
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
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
        - {name: status, in: query, schema: {type: string, enum: [active, inactive, archived]}, description: Archived plans are listed only when asked for}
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
      summary: Delete a plan, which ends its subscriptions and credits what is unused; one with codes is archived instead
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/plans/{id}/earnings:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: What a plan took in, against what the calls that it paid for cost
      responses:
        "200":
          description: The latest period first
          content:
            application/json:
              schema:
                type: object
                required: [items]
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      additionalProperties: false
                      required: [period, from, income_usd_micros, calls, usd_micros, cost_usd_micros]
                      properties:
                        period:
                          type: string
                          enum: [last_30_days, counted, earlier]
                          description: counted is all the time for which calls say which plan paid. earlier came before that, and has only its income
                        from: {type: string, format: date-time}
                        income_usd_micros: {type: integer, description: The price of its terms less refunds and credits}
                        calls: {type: integer}
                        usd_micros: {type: integer, description: The calls at the site's prices}
                        cost_usd_micros: {type: integer, nullable: true, description: Null if the cost of any call is unknown}
                        unknown_cost_calls: {type: integer}
                        known_cost_usd_micros: {type: integer}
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
      summary: Move a subscription's end, or switch its renewal from the balance; one of the two is required
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                expires_at: {type: string, format: date-time}
                auto_renew: {type: boolean}
                version: {type: integer}
      responses:
        "200": {$ref: "#/components/responses/Subscription"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/subscriptions/{id}/terms:
    parameters: [{$ref: "#/components/parameters/ID"}]
    get:
      summary: List a subscription's paid terms
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/BeforeID"}
      responses:
        "200":
          description: A page of paid terms
          content:
            application/json:
              schema:
                type: object
                required: [items, next_before_id]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/PaidTerm"}}
                  next_before_id: {type: integer, nullable: true}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/subscriptions/{id}/renew:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: Add a term, from the later of now and the old end; with expires_at, keep the later end
      requestBody: {$ref: "#/components/requestBodies/SubscriptionEnd"}
      responses:
        "200": {$ref: "#/components/responses/Subscription"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/subscriptions/{id}/change-plan:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: End a subscription, credit what is unused of it, and give the new one
      requestBody: {$ref: "#/components/requestBodies/PlanChange"}
      responses:
        "200": {$ref: "#/components/responses/Subscription"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/subscriptions/{id}/cancel:
    parameters: [{$ref: "#/components/parameters/ID"}]
    post:
      summary: End a subscription at once
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                credit: {type: boolean, default: false, description: Gives what is unused back to whoever paid}
                version: {type: integer}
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
      summary: Grant; granting again uses the same row, keeps the later end of a running one, and adds to its metadata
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
  securitySchemes:
    bearer: {type: http, scheme: bearer}
    session: {type: apiKey, in: cookie, name: stile_session}
  parameters:
    ID: {name: id, in: path, required: true, schema: {type: integer}}
    Limit: {name: limit, in: query, description: Above 200 means 200, schema: {type: integer, minimum: 1, default: 50}}
    BeforeID: {name: before_id, in: query, description: The next_before_id of the page before, schema: {type: integer, minimum: 1}}
    EndpointID: {name: endpoint_id, in: path, required: true, schema: {type: integer}}
    NodeID: {name: node_id, in: path, required: true, schema: {type: integer}}
    MemberID: {name: user_id, in: path, required: true, schema: {type: integer}}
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
    Token:
      content: {application/json: {schema: {$ref: "#/components/schemas/Token"}}}
    Channel:
      content: {application/json: {schema: {$ref: "#/components/schemas/Channel"}}}
    ChannelGroup:
      content: {application/json: {schema: {$ref: "#/components/schemas/ChannelGroup"}}}
    ModelRoute:
      content: {application/json: {schema: {$ref: "#/components/schemas/ModelRoute"}}}
    Price:
      content: {application/json: {schema: {$ref: "#/components/schemas/Price"}}}
    Node:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            properties:
              name: {type: string}
              host: {type: string}
              paused: {type: boolean}
              reset_day: {type: integer, description: "1 to 31, or 0 for never"}
              reset_time_zone: {type: string, description: "An IANA name, or empty for the default zone"}
              poll_seconds: {type: integer, description: "How often the daemon calls; 30 by default"}
              traffic_percent: {type: integer, description: "How much of each byte counts toward quotas and pools, 0 to 10000; 100 by default"}
              sort_order: {type: integer, description: "Lowest first in lists and subscriptions; 0 by default"}
              version: {type: integer}
    Endpoint:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            properties:
              protocol: {type: string, enum: [vless, shadowsocks, vmess, trojan, hysteria2, tuic]}
              port: {type: integer}
              name: {type: string}
              settings: {$ref: "#/components/schemas/EndpointSettings"}
              public_host: {type: string, description: "What clients dial, or empty for the node's host"}
              public_port: {type: integer, description: "What clients dial, or 0 for the port that the daemon opens"}
              paused: {type: boolean}
              version: {type: integer}
    ProfileTemplate:
      content: {application/json: {schema: {$ref: "#/components/schemas/ProfileTemplate"}}}
    Agent:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            properties:
              name: {type: string}
              host: {type: string}
              port_min: {type: integer}
              port_max: {type: integer}
              version: {type: integer}
    Grants:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [items]
            properties:
              items: {type: array, items: {$ref: "#/components/schemas/Grant"}}
              version: {type: string}
    Quota:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [quota_limit_bytes]
            properties:
              quota_limit_bytes: {type: integer, nullable: true, description: "0 is unlimited, and null leaves it to the plan"}
              quota_reset_source: {type: string, enum: [user, node, ""], description: "Empty follows the plan's term, else the user's own cycle, else the node"}
    Cycle:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            properties:
              reset_day: {type: integer, description: "1 to 31, or 0 for never"}
              reset_time_zone: {type: string, description: "An IANA name, or empty for the default zone"}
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
              status: {type: string, enum: [active, inactive, archived]}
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
    Order:
      description: The order
      content: {application/json: {schema: {$ref: "#/components/schemas/Order"}}}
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
    Balance:
      description: The balance
      content: {application/json: {schema: {type: object, required: [balance_usd_micros], properties: {balance_usd_micros: {type: integer}}}}}
    Token:
      description: The API key
      content: {application/json: {schema: {$ref: "#/components/schemas/Token"}}}
    Channel:
      description: The channel
      content: {application/json: {schema: {$ref: "#/components/schemas/Channel"}}}
    ChannelGroup:
      description: The channel group
      content: {application/json: {schema: {$ref: "#/components/schemas/ChannelGroup"}}}
    ModelRoute:
      description: The route
      content: {application/json: {schema: {$ref: "#/components/schemas/ModelRoute"}}}
    Price:
      description: The price
      content: {application/json: {schema: {$ref: "#/components/schemas/Price"}}}
    Node:
      description: The node
      content: {application/json: {schema: {$ref: "#/components/schemas/Node"}}}
    Endpoint:
      description: The endpoint
      content: {application/json: {schema: {$ref: "#/components/schemas/Endpoint"}}}
    ProfileTemplate:
      description: The template
      content: {application/json: {schema: {$ref: "#/components/schemas/ProfileTemplate"}}}
    Agent:
      description: The agent
      content: {application/json: {schema: {$ref: "#/components/schemas/Agent"}}}
    Grants:
      description: What the user has
      content: {application/json: {schema: {$ref: "#/components/schemas/Grants"}}}
    Quota:
      description: The quota
      content: {application/json: {schema: {$ref: "#/components/schemas/Quota"}}}
    Quotas:
      description: One quota for each node
      content: {application/json: {schema: {$ref: "#/components/schemas/Quotas"}}}
    Cycle:
      description: The cycle
      content: {application/json: {schema: {$ref: "#/components/schemas/Cycle"}}}
    NodePage:
      description: A page of nodes
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [items, next_before_id]
            properties:
              items: {type: array, items: {$ref: "#/components/schemas/Node"}}
              next_before_id: {type: integer, nullable: true}
    EndpointPage:
      description: A page of endpoints
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [items, next_before_id]
            properties:
              items: {type: array, items: {$ref: "#/components/schemas/Endpoint"}}
              next_before_id: {type: integer, nullable: true}
    AgentPage:
      description: A page of agents
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [items, next_before_id]
            properties:
              items: {type: array, items: {$ref: "#/components/schemas/Agent"}}
              next_before_id: {type: integer, nullable: true}
    ForwardRulePage:
      description: A page of rules
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [items, next_before_id]
            properties:
              items: {type: array, items: {$ref: "#/components/schemas/ForwardRule"}}
              next_before_id: {type: integer, nullable: true}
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
    EndpointProblem:
      type: object
      nullable: true
      description: Why stile-node cannot run an endpoint; for a node, the first such endpoint
      required: [kind, detail]
      properties:
        kind: {type: string, description: "port_in_use, port_denied, bad_certificate or cannot_start"}
        detail: {type: string, description: The system's own message}
    Order:
      type: object
      additionalProperties: false
      required: [id, number, usd_micros, currency, amount_micros, status, flag]
      properties:
        id: {type: integer}
        number: {type: string}
        user_id: {type: integer, nullable: true}
        username: {type: string}
        method_id: {type: integer, nullable: true}
        method_name: {type: string}
        method_kind: {type: string}
        plan_id: {type: integer, description: 0 for a top-up}
        plan_name: {type: string}
        team_id: {type: integer}
        term_days: {type: integer}
        replaces_subscription_id: {type: integer}
        usd_micros: {type: integer}
        currency: {type: string}
        rate_micros: {type: integer}
        amount_micros: {type: integer, description: "Millionths of the currency, like the next two"}
        refunded_micros: {type: integer}
        disputed_micros: {type: integer}
        status: {type: string, enum: [pending, paid, rejected, cancelled, expired]}
        flag:
          type: string
          enum: ["", plan_unavailable, quote_changed, paid_after_close, paid_twice, user_deleted, unknown_order, wrong_amount, balance_full, credit_unknown, refunded, refund_failed, inquiry, disputed, dispute_lost, dispute_won]
        reference: {type: string}
        created_at: {type: string, format: date-time}
        paid_at: {type: string, format: date-time, nullable: true}
        steps: {type: array, items: {$ref: "#/components/schemas/OrderStep"}}
        notices: {type: array, items: {$ref: "#/components/schemas/PaymentNotice"}}
        term: {nullable: true, allOf: [{$ref: "#/components/schemas/PaidTerm"}]}
    OrderStep:
      type: object
      additionalProperties: false
      required: [kind, usd_micros, created_at]
      properties:
        kind:
          type: string
          enum: [paid, to_balance, to_term, held, refunded, disputed, from_term, from_balance, from_withheld, unrecovered, reinstated, restored, flagged, closed, settled, term_credited, term_forfeited]
        usd_micros: {type: integer}
        amount_micros: {type: integer, description: "What passed through the payment service, in the order's currency"}
        note: {type: string, description: "The flag, the status, the term's ending, or what root wrote"}
        actor: {type: string}
        created_at: {type: string, format: date-time}
    PaymentNotice:
      type: object
      additionalProperties: false
      required: [id, news, outcome, deliveries, created_at]
      properties:
        id: {type: integer}
        method_id: {type: integer}
        order_id: {type: integer, nullable: true}
        news: {type: string, enum: [paid, unpaid, underway, expired, refunded, refund_failed, inquiry, disputed, dispute_lost, dispute_won]}
        order_number: {type: string}
        amount_micros: {type: integer}
        currency: {type: string}
        reference: {type: string}
        payment_id: {type: string}
        outcome: {type: string, enum: [applied, no_change, second_payment, amount_differs, no_order]}
        deliveries: {type: integer}
        created_at: {type: string, format: date-time}
    PaidTerm:
      type: object
      additionalProperties: false
      required: [id, subscription_id, payer_id, usd_micros, starts_at, ends_at, ending]
      properties:
        id: {type: integer}
        subscription_id: {type: integer}
        payer_id: {type: integer}
        payer_name: {type: string, description: Empty once the payer is deleted}
        usd_micros: {type: integer}
        starts_at: {type: string, format: date-time}
        ends_at: {type: string, format: date-time, description: Less the days that an edit or a refund removed}
        refunded_usd_micros: {type: integer}
        credited_usd_micros: {type: integer}
        forfeited_usd_micros: {type: integer}
        ending: {type: string, enum: ["", plan_changed, restarted, plan_deleted, holder_deleted, cancelled, unrecorded], description: Why it ended early}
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
        archived: {type: boolean}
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
    Token:
      type: object
      additionalProperties: false
      properties:
        id: {type: integer, readOnly: true}
        user_id: {type: integer, readOnly: true}
        name: {type: string, maxLength: 80}
        key: {type: string, description: The secret, readOnly: true}
        hint: {type: string, readOnly: true}
        status: {type: string, enum: [active, disabled]}
        expires_at: {type: string, format: date-time, nullable: true}
        spend_cap_usd_micros: {type: integer, nullable: true}
        models: {type: array, items: {type: string}, description: Names or patterns; empty allows all}
        addresses: {type: array, items: {type: string}, description: Addresses or ranges; empty allows all}
        spent_usd_micros: {type: integer, readOnly: true}
        last_used_at: {type: string, format: date-time, nullable: true, readOnly: true}
        created_at: {type: string, format: date-time, readOnly: true}
    Channel:
      type: object
      additionalProperties: false
      properties:
        id: {type: integer, readOnly: true}
        name: {type: string, maxLength: 80}
        kind: {type: string, enum: [openai, anthropic, gemini]}
        apis:
          type: array
          items: {type: string, enum: [chat, responses]}
          description: Only for the kind openai. Which of the two its upstream has; at least one, and both by default
        base_url:
          type: string
          description: >-
            With or without /v1, or /v1beta for gemini. A whole endpoint is cut back to its root, and sets exact_url unless that is given.
            A query goes with every request. Its values, except api-version, are returned as ***, which keeps them when sent back.
        exact_url: {type: boolean, description: Add no /v1 or /v1beta to base_url}
        auth: {type: string, enum: ["", bearer, x-api-key, api-key], description: The header that carries the key; empty for the kind's own}
        headers: {type: object, additionalProperties: {type: string}, writeOnly: true, description: Added to every request; an empty object removes them}
        header_names: {type: array, items: {type: string}, readOnly: true}
        body_set: {type: object, additionalProperties: {nullable: true}, description: The JSON value to set at each dotted path of a request's body}
        body_drop: {type: array, items: {type: string}, description: Dotted paths to drop from a request's body}
        proxy_url: {type: string, writeOnly: true, description: "An http, https or socks5 URL, which may have a user and a password; empty removes it"}
        proxy_host: {type: string, readOnly: true, description: The proxy's host and port; empty if there is none}
        keys: {type: array, items: {type: string}, writeOnly: true}
        key_count: {type: integer, readOnly: true}
        models: {type: array, items: {type: string}}
        model_map: {type: object, additionalProperties: {type: string}, description: The upstream's name for each served name that differs}
        priority: {type: integer}
        promotion: {type: boolean}
        rpm: {type: integer, description: 0 is no limit}
        cost_percent: {type: integer, nullable: true, minimum: 0, maximum: 1000, description: "What its calls cost, of cost_basis. Null is unknown. A cost that the upstream reports wins"}
        cost_basis: {type: string, enum: [list, price], description: "The catalogue's list price, which is the default, or the site's own price"}
        status: {type: string, enum: [active, disabled]}
        version: {type: integer}
        created_at: {type: string, format: date-time, readOnly: true}
    ChannelGroup:
      type: object
      additionalProperties: false
      properties:
        id: {type: integer, readOnly: true}
        name: {type: string, maxLength: 80}
        channel_ids: {type: array, items: {type: integer}}
        version: {type: integer}
    ModelRoute:
      type: object
      additionalProperties: false
      properties:
        id: {type: integer, readOnly: true}
        pattern: {type: string, maxLength: 190}
        group_ids: {type: array, items: {type: integer}, description: In the order in which they are tried}
        version: {type: integer}
    Price:
      type: object
      additionalProperties: false
      properties:
        id: {type: integer, readOnly: true}
        pattern: {type: string, maxLength: 190}
        priority: {type: integer}
        input_usd_micros: {type: integer, description: Per million tokens}
        output_usd_micros: {type: integer}
        cache_read_usd_micros: {type: integer, nullable: true, description: Null follows the input price}
        cache_write_usd_micros: {type: integer, nullable: true, description: Null follows the input price}
        cache_write_1h_usd_micros: {type: integer, nullable: true, description: "By default the plain cache write. This field and those below are left out where they are not set, and null clears them"}
        input_audio_usd_micros: {type: integer, nullable: true, description: By default the input price}
        cache_read_audio_usd_micros: {type: integer, nullable: true, description: By default the cache read}
        output_audio_usd_micros: {type: integer, nullable: true, description: By default the output price}
        input_image_usd_micros: {type: integer, nullable: true, description: By default the input price}
        output_image_usd_micros: {type: integer, nullable: true, description: By default the output price}
        tiers:
          type: array
          nullable: true
          maxItems: 8
          description: Every token of a call whose whole input is above the count takes the tier's rates. A cache rate that is left out rises as the input's does
          items:
            type: object
            additionalProperties: false
            required: [above_input_tokens, input_usd_micros, output_usd_micros]
            properties:
              above_input_tokens: {type: integer, minimum: 1}
              input_usd_micros: {type: integer}
              output_usd_micros: {type: integer}
              cache_read_usd_micros: {type: integer, nullable: true}
              cache_write_usd_micros: {type: integer, nullable: true}
              cache_write_1h_usd_micros: {type: integer, nullable: true}
        service_percent:
          type: object
          nullable: true
          additionalProperties: {type: integer, minimum: 1, maximum: 1000}
          description: "What tokens cost in each service tier or region that is offered, such as priority, flex and us. fast means priority"
        search_usd_micros: {type: integer, nullable: true, description: For each search that the upstream runs. Without it they are free}
        file_search_usd_micros: {type: integer, nullable: true, description: By default the price of a search}
        unit: {type: string, nullable: true, enum: [call, image, second, million_characters, "", null], description: "With a unit, a new price needs no rates for tokens"}
        unit_usd_micros: {type: integer, nullable: true}
        version: {type: integer}
    Node:
      type: object
      additionalProperties: false
      required: [id, name, host, paused, version]
      properties:
        id: {type: integer}
        name: {type: string}
        host: {type: string}
        paused: {type: boolean}
        reset_day: {type: integer, description: "1 to 31, or 0 for never"}
        reset_time_zone: {type: string, description: "An IANA name, or empty for the default zone"}
        poll_seconds: {type: integer, description: "How often the daemon calls; 30 by default"}
        traffic_percent: {type: integer, description: "How much of each byte counts toward quotas and pools, 0 to 10000; 100 by default"}
        sort_order: {type: integer, description: "Lowest first in lists and subscriptions; 0 by default"}
        version: {type: integer}
        token: {type: string, description: "Only when one is created, read by id or rotated"}
        created_at: {type: string, format: date-time}
    ProfileTemplate:
      type: object
      additionalProperties: false
      required: [template]
      properties:
        template: {type: string, description: "YAML for Clash, JSON for sing-box; at most 256 KiB. $entries in a group's list stands for the user's entries"}
        format: {type: string, enum: [clash, sing-box], description: Follows the path}
        custom: {type: boolean, description: False for the built-in template; follows the text}
        version: {type: integer}
    EndpointSettings:
      type: object
      additionalProperties: false
      properties:
        security: {type: string, enum: [none, tls, reality]}
        server_name: {type: string}
        allow_insecure: {type: boolean}
        short_id: {type: string}
        public_key: {type: string}
        private_key: {type: string, writeOnly: true, description: Generated unless given}
        dest: {type: string}
        dest_port: {type: integer}
        network: {type: string, enum: [tcp, ws, grpc, xhttp]}
        mode: {type: string, enum: [auto, packet-up, stream-up, stream-one], description: For xhttp}
        fingerprint: {type: string, enum: ["", chrome, firefox, safari, ios, android, edge, "360", qq, random], description: The browser that clients imitate}
        hop_ports: {type: string, example: 20000-30000, description: "For hysteria2; up to 16 ports or ranges, with commas between"}
        certificate_sha256: {type: string, description: "The certificate that clients pin, in hex; stile-node reports its own"}
        public_key_sha256: {type: string, description: "That certificate's key, in base64, which sing-box pins"}
        certificate: {type: string, writeOnly: true, description: A certificate in PEM; sets both hashes}
        skip_pin: {type: boolean, description: "Clients see another certificate, as behind a CDN, so none is pinned"}
        path: {type: string}
        host: {type: string}
        service_name: {type: string}
        cipher: {type: string, enum: [2022-blake3-aes-128-gcm, 2022-blake3-aes-256-gcm, aes-128-gcm, aes-256-gcm, chacha20-ietf-poly1305]}
        up_mbps: {type: integer}
        down_mbps: {type: integer}
        obfs: {type: string, enum: ["", salamander]}
        keep_sessions: {type: boolean, description: For hysteria2 and tuic; never restart to end the session of a user who has lost access}
        congestion_control: {type: string, enum: [bbr, cubic, new_reno]}
    Endpoint:
      type: object
      additionalProperties: false
      required: [id, node_id, protocol, port, settings, paused, version]
      properties:
        id: {type: integer}
        node_id: {type: integer}
        protocol: {type: string, enum: [vless, shadowsocks, vmess, trojan, hysteria2, tuic]}
        port: {type: integer}
        name: {type: string}
        settings: {$ref: "#/components/schemas/EndpointSettings"}
        public_host: {type: string, description: "What clients dial, or empty for the node's host"}
        public_port: {type: integer, description: "What clients dial, or 0 for the port that the daemon opens"}
        paused: {type: boolean}
        version: {type: integer}
        created_at: {type: string, format: date-time}
    Agent:
      type: object
      additionalProperties: false
      required: [id, name, host, port_min, port_max, version]
      properties:
        id: {type: integer}
        name: {type: string}
        host: {type: string}
        port_min: {type: integer}
        port_max: {type: integer}
        version: {type: integer}
        token: {type: string, description: "Only when one is created, read by id or rotated"}
        last_seen_at: {type: string, format: date-time, nullable: true}
        created_at: {type: string, format: date-time}
    ForwardRule:
      type: object
      additionalProperties: false
      required: [id, user_id, listen_port, state]
      properties:
        id: {type: integer}
        user_id: {type: integer}
        agent_id: {type: integer}
        name: {type: string}
        listen_port: {type: integer}
        endpoint_id: {type: integer, nullable: true}
        target_host: {type: string}
        target_port: {type: integer}
        up_bytes: {type: integer}
        down_bytes: {type: integer}
        state: {type: string, enum: [open, user_disabled, not_entitled, out_of_range, over_limit, endpoint_lost, endpoint_paused]}
        problem: {type: string, enum: ["", cannot_listen, target_refused, target_unreachable]}
        created_at: {type: string, format: date-time}
    Grant:
      type: object
      additionalProperties: false
      required: [endpoint_id]
      properties:
        endpoint_id: {type: integer}
        note: {type: string, description: "Names the entry"}
        node_id: {type: integer}
        protocol: {type: string, enum: [vless, shadowsocks, vmess, trojan, hysteria2, tuic]}
        paused: {type: boolean}
        expires_at: {type: string, format: date-time, nullable: true}
    Grants:
      type: object
      additionalProperties: false
      required: [items, version]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Grant"}}
        version: {type: string}
    Quota:
      type: object
      additionalProperties: false
      required: [node_id, quota_limit_bytes, quota_reset_source, used_bytes, remaining_bytes, cycle_end_at]
      properties:
        node_id: {type: integer}
        quota_limit_bytes: {type: integer, nullable: true, description: "Set for this user, or null"}
        effective_limit_bytes: {type: integer, description: "The user's or else the plan's; 0 is unlimited"}
        quota_reset_source: {type: string, enum: [user, node, term]}
        used_bytes: {type: integer, description: "True bytes times the percentage that the node had then"}
        remaining_bytes: {type: integer, nullable: true, description: "Under this quota; the pool may have less"}
        cycle_end_at: {type: string, format: date-time, nullable: true}
        traffic_percent: {type: integer, description: "The node's"}
        stopped_by: {type: string, enum: ["", quota, pool], description: "The limit that keeps the user off this node"}
    TrafficPool:
      type: object
      additionalProperties: false
      required: [effective_limit_bytes, quota_reset_source, used_bytes, remaining_bytes, cycle_end_at]
      properties:
        effective_limit_bytes: {type: integer, description: "The plan's total_traffic_bytes; 0 is unlimited"}
        quota_reset_source: {type: string, enum: [user, term]}
        used_bytes: {type: integer}
        remaining_bytes: {type: integer, nullable: true}
        cycle_end_at: {type: string, format: date-time, nullable: true}
    Quotas:
      type: object
      additionalProperties: false
      required: [items, pool]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Quota"}}
        pool: {$ref: "#/components/schemas/TrafficPool"}
    Cycle:
      type: object
      additionalProperties: false
      required: [reset_day, reset_time_zone]
      properties:
        reset_day: {type: integer, description: "1 to 31, or 0 for never"}
        reset_time_zone: {type: string, description: "An IANA name, or empty for the default zone"}
    PlanLimits:
      type: object
      additionalProperties: false
      properties:
        spend_5h_usd_micros: {type: integer}
        spend_7d_usd_micros: {type: integer}
        spend_30d_usd_micros: {type: integer}
        models: {type: array, maxItems: 200, items: {type: string}, description: "Patterns of the models that the windows pay for; all if absent. Another model goes to the balance"}
        calls_per_minute: {type: integer, maximum: 10000, description: "For each user, of the calls that the plan pays for"}
        traffic_bytes: {type: integer, description: "For each node and cycle"}
        total_traffic_bytes: {type: integer, description: "One pool over all nodes, for each cycle"}
        traffic_cycle: {type: string, enum: [calendar, term], description: "When traffic starts over; calendar if absent"}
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
        status: {type: string, enum: [active, inactive, archived]}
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
        auto_renew: {type: boolean}
        renew_price_usd_micros: {type: integer, description: The most that a renewal may cost}
        renew_obstacle: {type: string, enum: [balance_short, price_rose, not_on_sale, payer_gone, shop_closed], description: What stopped the last try}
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
