paths:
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
                    properties: {plan: {type: string}, expires_at: {type: string, format: date-time}}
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
                      required: [id, time, request_id, state, model, input_tokens, output_tokens, cache_read_tokens, cache_write_tokens, usd_micros, estimated]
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
        default: {$ref: "#/components/responses/Error"}
components:
  requestBodies:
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
  responses:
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
  schemas:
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
        kind: {type: string, enum: [openai, anthropic]}
        base_url: {type: string, description: With or without /v1}
        keys: {type: array, items: {type: string}, writeOnly: true}
        key_count: {type: integer, readOnly: true}
        models: {type: array, items: {type: string}}
        model_map: {type: object, additionalProperties: {type: string}, description: The upstream's name for each served name that differs}
        priority: {type: integer}
        promotion: {type: boolean}
        rpm: {type: integer, description: 0 is no limit}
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
        version: {type: integer}
