version: "2"
linters:
  default: standard
  enable: [errorlint, lll, revive, unconvert, unparam]
  settings:
    lll: {line-length: 120, tab-width: 1}
  exclusions:
    presets: [std-error-handling]
    rules:
      # A field and its tag cannot be split over lines.
      - {linters: [lll], source: '`c:"'}
      # The linter does not see that ir.Of and ir.As, being generic, use a handle's methods.
      - {linters: [unused], text: 'Handle|field target'}
formatters:
  enable: [gofmt]
