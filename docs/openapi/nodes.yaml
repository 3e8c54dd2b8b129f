paths:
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
      summary: A user's quota on every node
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
components:
  parameters:
    EndpointID: {name: endpoint_id, in: path, required: true, schema: {type: integer}}
    NodeID: {name: node_id, in: path, required: true, schema: {type: integer}}
  requestBodies:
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
              paused: {type: boolean}
              version: {type: integer}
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
              quota_reset_source: {type: string, enum: [user, node, ""], description: "Empty follows the user if they have a cycle, and else the node"}
    Cycle:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            properties:
              reset_day: {type: integer, description: "1 to 31, or 0 for never"}
              reset_time_zone: {type: string, description: "An IANA name, or empty for the default zone"}
  responses:
    Node:
      description: The node
      content: {application/json: {schema: {$ref: "#/components/schemas/Node"}}}
    Endpoint:
      description: The endpoint
      content: {application/json: {schema: {$ref: "#/components/schemas/Endpoint"}}}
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
  schemas:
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
        version: {type: integer}
        token: {type: string, description: "Only when one is created, read by id or rotated"}
        created_at: {type: string, format: date-time}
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
        network: {type: string, enum: [tcp, ws, grpc]}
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
        quota_reset_source: {type: string, enum: [user, node]}
        used_bytes: {type: integer}
        remaining_bytes: {type: integer, nullable: true}
        cycle_end_at: {type: string, format: date-time, nullable: true}
    Quotas:
      type: object
      additionalProperties: false
      required: [items]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Quota"}}
    Cycle:
      type: object
      additionalProperties: false
      required: [reset_day, reset_time_zone]
      properties:
        reset_day: {type: integer, description: "1 to 31, or 0 for never"}
        reset_time_zone: {type: string, description: "An IANA name, or empty for the default zone"}
