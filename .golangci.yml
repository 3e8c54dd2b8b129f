version: "2"
run:
  timeout: 10m
  build-tags: [clients]
linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - misspell
    - nolintlint
    - rowserrcheck
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    # Imports go one way: cmd, handlers, views, models, internal.
    depguard:
      rules:
        internal:
          files: ["${config-path}/internal/**"]
          deny:
            - pkg: github.com/stile-console/stile/models
            - pkg: github.com/stile-console/stile/views
            - pkg: github.com/stile-console/stile/handlers
        models:
          files: ["${config-path}/models/**"]
          deny:
            - pkg: github.com/stile-console/stile/views
            - pkg: github.com/stile-console/stile/handlers
            - pkg: github.com/labstack/echo
            - pkg: github.com/a-h/templ
        views:
          files: ["${config-path}/views/**"]
          deny:
            - pkg: github.com/stile-console/stile/handlers
            - pkg: github.com/labstack/echo
        # The proxy core links GPL code, and stile is MIT.
        proxy-core:
          files: ["$all", "!${config-path}/internal/noded/**", "!${config-path}/cmd/stile-node/**"]
          deny:
            - pkg: github.com/xtls
            - pkg: github.com/sagernet
            - pkg: github.com/stile-console/stile/internal/noded
        # What root and users share is in views/parts and views/spend.
        admin-views:
          files: ["${config-path}/views/admin/**"]
          deny:
            - pkg: github.com/stile-console/stile/views/console
        console-views:
          files: ["${config-path}/views/console/**"]
          deny:
            - pkg: github.com/stile-console/stile/views/admin
        # Imports go from billing to plan to access to team. Tests may set up any of them.
        team:
          files: ["${config-path}/models/team/**", "!$test"]
          deny:
            - pkg: github.com/stile-console/stile/models/access
            - pkg: github.com/stile-console/stile/models/plan
            - pkg: github.com/stile-console/stile/models/billing
        access:
          files: ["${config-path}/models/access/**", "!$test"]
          deny:
            - pkg: github.com/stile-console/stile/models/plan
            - pkg: github.com/stile-console/stile/models/billing
            - pkg: github.com/stile-console/stile/models/ledger
        plan:
          files: ["${config-path}/models/plan/**", "!$test"]
          deny:
            - pkg: github.com/stile-console/stile/models/billing
            - pkg: github.com/stile-console/stile/models/usage
        # The books know neither their readers nor their callers.
        ledger:
          files: ["${config-path}/models/ledger/**", "!$test"]
          deny:
            - pkg: github.com/stile-console/stile/models/usage
            - pkg: github.com/stile-console/stile/models/relay
            - pkg: github.com/stile-console/stile/models/plan
            - pkg: github.com/stile-console/stile/models/billing
        # The relay reaches an API's fields only through the dialect interface.
        relay:
          files: ["${config-path}/models/relay/**", "${config-path}/handlers/relay/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/stile-console/stile/internal/dialect/echoapi
            - github.com/stile-console/stile/internal/dialect/jsonbody
            - github.com/stile-console/stile/internal/dialect/known
            - github.com/stile-console/stile/internal/dialect/translate
          deny:
            - pkg: github.com/stile-console/stile/internal/dialect/
            - pkg: github.com/tidwall
        # A gateway touches no order and no balance.
        gateways:
          files: ["${config-path}/models/billing/*/*.go", "!$test"]
          list-mode: lax
          allow:
            - github.com/stile-console/stile/models/billing/gateway
          deny:
            - pkg: github.com/stile-console/stile/models
  exclusions:
    generated: strict
    presets: [std-error-handling]
    paths: [node_modules]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
