version: "2"
run:
  timeout: 10m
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
  exclusions:
    generated: strict
    presets: [std-error-handling]
    paths: [node_modules]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
