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
formatters:
  enable: [gofmt]
