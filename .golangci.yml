version: "2"
linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, forbidigo, gocritic, nilerr, noctx, nolintlint, revive, rowserrcheck, unconvert, unparam]
  settings:
    errcheck:
      check-type-assertions: false
    forbidigo:
      forbid:
        - pattern: ^element\.Access$
          msg: only metadata/internal/policy decides who sees what, so ask it
    depguard:
      # The direction of imports: metadata, assets, derivatives, iiif, internal, cmd. Any of them may use the element keys.
      rules:
        metadata:
          files: ["${base-path}/metadata/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/align, tapian/internal/carved, tapian/internal/element, tapian/internal/rights]
          deny: [{pkg: tapian/assets}, {pkg: tapian/derivatives}, {pkg: tapian/iiif}, {pkg: tapian/internal}]
        # Below metadata/internal, the lower packages each list what they may import. The upper ones list what they may not.
        metadata-leaves:
          files: ["${base-path}/metadata/internal/{fault,clause,hanzi,citation,codedata,photocode,typed,reign,size,natural,filename}/**", "!$test"]
          list-mode: lax
          deny: [{pkg: tapian/metadata}]
        metadata-fulltext:
          files: ["${base-path}/metadata/internal/{fulltext,packed,excerpt}/**", "!$test"]
          list-mode: lax
          allow:
            - tapian/metadata/internal/hanzi
            - tapian/metadata/internal/packed
            - tapian/metadata/internal/excerpt
          deny: [{pkg: tapian/metadata}]
        metadata-phrase:
          files: ["${base-path}/metadata/internal/phrase/**", "!$test"]
          list-mode: lax
          allow:
            - tapian/metadata/internal/hanzi
          deny: [{pkg: tapian/metadata}]
        metadata-schema:
          files: ["${base-path}/metadata/internal/schema/**", "!$test"]
          list-mode: lax
          allow:
            - tapian/metadata/internal/fault
          deny: [{pkg: tapian/metadata}]
        metadata-database:
          files: ["${base-path}/metadata/internal/database/**", "!$test"]
          list-mode: lax
          allow:
            - tapian/metadata/internal/clause
          deny: [{pkg: tapian/metadata}]
        metadata-rows:
          files: ["${base-path}/metadata/internal/{table,history,identity,order,patches}/**", "!$test"]
          list-mode: lax
          allow:
            - tapian/metadata/internal/fault
            - tapian/metadata/internal/clause
            - tapian/metadata/internal/schema
            - tapian/metadata/internal/database
          deny: [{pkg: tapian/metadata}]
        metadata-policy:
          files: ["${base-path}/metadata/internal/policy/**", "!$test"]
          list-mode: lax
          allow:
            - tapian/metadata/internal/fault
            - tapian/metadata/internal/clause
            - tapian/metadata/internal/schema
            - tapian/metadata/internal/table
            - tapian/metadata/internal/identity
          deny: [{pkg: tapian/metadata}]
        metadata-dating:
          files: ["${base-path}/metadata/internal/dating/**", "!$test"]
          list-mode: lax
          allow:
            - tapian/metadata/internal/reign
            - tapian/metadata/internal/typed
          deny: [{pkg: tapian/metadata}]
        metadata-vocabulary:
          files: ["${base-path}/metadata/internal/vocabulary/**", "!$test"]
          list-mode: lax
          allow:
            - tapian/metadata/internal/dating
            - tapian/metadata/internal/fault
            - tapian/metadata/internal/schema
            - tapian/metadata/internal/database
            - tapian/metadata/internal/history
            - tapian/metadata/internal/policy
            - tapian/metadata/internal/hanzi
            - tapian/metadata/internal/codedata
            - tapian/metadata/internal/photocode
            - tapian/metadata/internal/phrase
            - tapian/metadata/internal/typed
          deny: [{pkg: tapian/metadata}]
        metadata-validation:
          files: ["${base-path}/metadata/internal/validate/**", "!$test"]
          list-mode: lax
          allow:
            - tapian/metadata/internal/dating
            - tapian/metadata/internal/fault
            - tapian/metadata/internal/schema
            - tapian/metadata/internal/identity
            - tapian/metadata/internal/vocabulary
            - tapian/metadata/internal/phrase
            - tapian/metadata/internal/size
            - tapian/metadata/internal/typed
          deny: [{pkg: tapian/metadata}]
        metadata-publication:
          files: ["${base-path}/metadata/internal/publication/**", "!$test"]
          list-mode: lax
          allow:
            - tapian/metadata/internal/table
            - tapian/metadata/internal/clause
            - tapian/metadata/internal/schema
            - tapian/metadata/internal/database
            - tapian/metadata/internal/policy
            - tapian/metadata/internal/vocabulary
          deny: [{pkg: tapian/metadata}]
        metadata-syntax:
          files: ["${base-path}/metadata/internal/syntax/**", "!$test"]
          list-mode: lax
          allow:
            - tapian/metadata/internal/fault
            - tapian/metadata/internal/fulltext
            - tapian/metadata/internal/policy
            - tapian/metadata/internal/schema
            - tapian/metadata/internal/store
            - tapian/metadata/internal/vocabulary
          deny: [{pkg: tapian/metadata}]
        metadata-store:
          files: ["${base-path}/metadata/internal/store/**", "!$test"]
          deny:
            - pkg: tapian/metadata/internal/rules
            - pkg: tapian/metadata/internal/jobs
            - pkg: tapian/metadata/internal/search
            - pkg: tapian/metadata/internal/media
            - pkg: tapian/metadata/internal/batch
            - pkg: tapian/metadata/internal/importer
            - pkg: tapian/metadata/internal/rows
            - pkg: tapian/metadata/internal/snapshot
        metadata-services:
          files: ["${base-path}/metadata/internal/{rules,jobs,search,snapshot,upgrade,changelog,holdings,fixity}/**", "!$test"]
          deny:
            - pkg: tapian/metadata/internal/rules
            - pkg: tapian/metadata/internal/jobs
            - pkg: tapian/metadata/internal/search
            - pkg: tapian/metadata/internal/media
            - pkg: tapian/metadata/internal/batch
            - pkg: tapian/metadata/internal/importer
            - pkg: tapian/metadata/internal/rows
            - pkg: tapian/metadata/internal/snapshot
        metadata-placing:
          files: ["${base-path}/metadata/internal/{leaves,regions,listing,follow}/**", "!$test"]
          list-mode: lax
          allow:
            - tapian/metadata/internal/vocabulary
            - tapian/metadata/internal/clause
            - tapian/metadata/internal/schema
            - tapian/metadata/internal/database
            - tapian/metadata/internal/table
            - tapian/metadata/internal/history
            - tapian/metadata/internal/identity
            - tapian/metadata/internal/natural
            - tapian/metadata/internal/fault
            - tapian/metadata/internal/order
            - tapian/metadata/internal/policy
            - tapian/metadata/internal/store
          deny: [{pkg: tapian/metadata}]
        metadata-media:
          files: ["${base-path}/metadata/internal/media/**", "!$test"]
          deny:
            - pkg: tapian/metadata/internal/batch
            - pkg: tapian/metadata/internal/importer
            - pkg: tapian/metadata/internal/rows
            - pkg: tapian/metadata/internal/search
        metadata-boxes:
          files: ["${base-path}/metadata/internal/{boxes,realign}/**", "!$test"]
          deny:
            - pkg: tapian/metadata/internal/batch
            - pkg: tapian/metadata/internal/importer
            - pkg: tapian/metadata/internal/rows
            - pkg: tapian/metadata/internal/search
        metadata-wording:
          files: ["${base-path}/metadata/internal/wording/**", "!$test"]
          list-mode: strict
          allow: [$gostd, tapian/internal/carved]
        metadata-collation:
          files: ["${base-path}/metadata/internal/collation/**", "!$test"]
          list-mode: strict
          allow: [$gostd, tapian/internal/carved, tapian/metadata/internal/hanzi]
        metadata-concordance:
          files: ["${base-path}/metadata/internal/concordance/**", "!$test"]
          deny:
            - pkg: tapian/metadata/internal/batch
            - pkg: tapian/metadata/internal/importer
            - pkg: tapian/metadata/internal/rows
        metadata-batch:
          files: ["${base-path}/metadata/internal/batch/**", "!$test"]
          deny:
            - pkg: tapian/metadata/internal/importer
            - pkg: tapian/metadata/internal/rows
        metadata-rows-of-imports:
          files: ["${base-path}/metadata/internal/rows/**", "!$test"]
          deny:
            - pkg: tapian/metadata/internal/batch
            - pkg: tapian/metadata/internal/importer
        metadata-inbox:
          files: ["${base-path}/metadata/internal/inbox/**", "!$test"]
          deny:
            - pkg: tapian/metadata/internal/batch
            - pkg: tapian/metadata/internal/importer
            - pkg: tapian/metadata/internal/rows
            - pkg: tapian/metadata/internal/search
        assets:
          files: ["${base-path}/assets/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/element]
          deny: [{pkg: tapian/derivatives}, {pkg: tapian/iiif}, {pkg: tapian/internal}]
        derivatives:
          files: ["${base-path}/derivatives/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/element]
          deny: [{pkg: tapian/iiif}, {pkg: tapian/internal}]
        iiif:
          files: ["${base-path}/iiif/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/carved, tapian/internal/element, tapian/internal/placed, tapian/internal/rights, tapian/internal/scale]
          deny: [{pkg: tapian/internal}, {pkg: github.com/gin-gonic}]
        carved:
          files: ["${base-path}/internal/carved/**", "!$test"]
          deny: [{pkg: tapian}]
        align:
          files: ["${base-path}/internal/align/**", "!$test"]
          deny: [{pkg: tapian}]
        impressions:
          files: ["${base-path}/internal/impressions/**", "!$test"]
          list-mode: strict
          allow: [$gostd, tapian/derivatives, tapian/internal/align, tapian/metadata]
        propose:
          files: ["${base-path}/internal/propose/**", "!$test"]
          list-mode: strict
          allow: [$gostd, tapian/internal/carved, tapian/internal/propose]
        carry:
          files: ["${base-path}/internal/carry/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/align, tapian/internal/carved, tapian/internal/element, tapian/internal/impressions]
          deny: [{pkg: tapian/internal}]
        cutout:
          files: ["${base-path}/internal/cutout/**", "!$test"]
          list-mode: strict
          allow: [$gostd, tapian/iiif, tapian/metadata]
        rights:
          files: ["${base-path}/internal/rights/**", "!$test"]
          deny: [{pkg: tapian}]
        scale:
          files: ["${base-path}/internal/scale/**", "!$test"]
          list-mode: strict
          allow: [$gostd, tapian/internal/element, tapian/metadata]
        placed:
          files: ["${base-path}/internal/placed/**", "!$test"]
          list-mode: strict
          allow: [$gostd, tapian/internal/carved, tapian/metadata]
        openapi:
          files: ["${base-path}/internal/api/openapi/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/element]
          deny: [{pkg: tapian/internal}]
        iiif-descriptions:
          files: ["${base-path}/iiif/internal/describe/**", "!$test"]
          list-mode: strict
          allow: [$gostd, tapian/internal/element, tapian/metadata]
        iiif-requests:
          files: ["${base-path}/iiif/internal/request/**"]
          list-mode: strict
          allow: [$gostd]
        # Within exchange, the importer and the exporter stand side by side above the rest, and neither uses the other.
        exchange-files:
          files:
            - "${base-path}/internal/exchange/charset/**"
            - "${base-path}/internal/exchange/marc/**"
            - "${base-path}/internal/exchange/shallow/**"
            - "${base-path}/internal/exchange/sheet/**"
            - "!$test"
          list-mode: lax
          allow:
            - tapian/internal/exchange/charset
            - tapian/internal/exchange/shallow
          deny: [{pkg: tapian/internal}]
        exchange-names:
          files:
            - "${base-path}/internal/exchange/boxrows/**"
            - "${base-path}/internal/exchange/column/**"
            - "${base-path}/internal/exchange/field129/**"
            - "!$test"
          list-mode: lax
          allow:
            - tapian/internal/element
          deny: [{pkg: tapian/internal}]
        exchange-marcrow:
          files: ["${base-path}/internal/exchange/marcrow/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/element, tapian/internal/exchange/column, tapian/internal/exchange/field129, tapian/internal/exchange/marc]
          deny: [{pkg: tapian/internal}]
        exchange-mapping:
          files: ["${base-path}/internal/exchange/mapping/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/element, tapian/internal/exchange/column, tapian/internal/exchange/sheet]
          deny: [{pkg: tapian/internal}]
        exchange-view:
          files:
            - "${base-path}/internal/exchange/view/**"
            - "!$test"
          list-mode: lax
          allow:
            - tapian/internal/element
            - tapian/internal/exchange/field129
            - tapian/internal/measure
          deny: [{pkg: tapian/internal}]
        sso:
          files: ["${base-path}/internal/sso/**", "!$test"]
          deny: [{pkg: tapian}]
        measure:
          files: ["${base-path}/internal/measure/**", "!$test"]
          deny: [{pkg: tapian}]
        exchange-pinyin:
          files: ["${base-path}/internal/exchange/pinyin/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/carved]
          deny: [{pkg: tapian}]
        exchange-crosswalk:
          files:
            - "${base-path}/internal/exchange/crosswalk/**"
            - "!$test"
          list-mode: lax
          allow:
            - tapian/internal/element
            - tapian/internal/exchange/marc
            - tapian/internal/exchange/pinyin
            - tapian/internal/exchange/view
          deny: [{pkg: tapian/internal}]
        exchange-importer:
          files:
            - "${base-path}/internal/exchange/importer/**"
            - "!$test"
          list-mode: lax
          allow:
            - tapian/internal/element
            - tapian/internal/exchange/boxrows
            - tapian/internal/exchange/charset
            - tapian/internal/exchange/column
            - tapian/internal/exchange/field129
            - tapian/internal/exchange/mapping
            - tapian/internal/exchange/marc
            - tapian/internal/exchange/sheet
            - tapian/internal/i18n
          deny: [{pkg: tapian/internal}]
        exchange-exporter:
          files:
            - "${base-path}/internal/exchange/exporter/**"
            - "!$test"
          list-mode: lax
          allow:
            - tapian/internal/element
            - tapian/internal/exchange/boxrows
            - tapian/internal/exchange/column
            - tapian/internal/exchange/crosswalk
            - tapian/internal/exchange/marc
            - tapian/internal/exchange/sheet
            - tapian/internal/exchange/view
            - tapian/internal/plainjson
          deny: [{pkg: tapian/internal}]
        # Among the pages: render, then form and reader, then staff, admin and account. Only internal/pages joins them.
        pages-render:
          files: ["${base-path}/internal/pages/render/**", "!$test"]
          list-mode: lax
          deny: [{pkg: tapian/internal/pages}]
        pages-form:
          files: ["${base-path}/internal/pages/form/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/pages/render]
          deny: [{pkg: tapian/internal/pages}]
        pages-reader:
          files: ["${base-path}/internal/pages/reader/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/pages/render]
          deny: [{pkg: tapian/internal/pages}]
        pages-search:
          files: ["${base-path}/internal/pages/search/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/pages/render]
          deny: [{pkg: tapian/internal/pages}]
        pages-concordance:
          files: ["${base-path}/internal/pages/concordance/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/pages/render]
          deny: [{pkg: tapian/internal/pages}]
        pages-lighttable:
          files: ["${base-path}/internal/pages/lighttable/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/pages/render]
          deny: [{pkg: tapian/internal/pages}]
        pages-review:
          files: ["${base-path}/internal/pages/review/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/pages/render]
          deny: [{pkg: tapian/internal/pages}]
        pages-publish:
          files: ["${base-path}/internal/pages/publish/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/pages/render]
          deny: [{pkg: tapian/internal/pages}]
        pages-imports:
          files: ["${base-path}/internal/pages/imports/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/pages/render]
          deny: [{pkg: tapian/internal/pages}]
        pages-inbox:
          files: ["${base-path}/internal/pages/inbox/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/pages/render]
          deny: [{pkg: tapian/internal/pages}]
        pages-account:
          files: ["${base-path}/internal/pages/account/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/pages/render]
          deny: [{pkg: tapian/internal/pages}]
        pages-admin:
          files: ["${base-path}/internal/pages/admin/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/pages/render, tapian/internal/pages/form]
          deny: [{pkg: tapian/internal/pages}]
        pages-staff:
          files: ["${base-path}/internal/pages/staff/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/pages/render, tapian/internal/pages/form, tapian/internal/pages/reader, tapian/internal/pages/overview, tapian/internal/pages/review]
          deny: [{pkg: tapian/internal/pages}]
        pages-overview:
          files: ["${base-path}/internal/pages/overview/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/pages/render]
          deny: [{pkg: tapian/internal/pages}]
        pages-batches:
          files: ["${base-path}/internal/pages/batches/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/pages/render, tapian/internal/pages/form, tapian/internal/pages/staff]
          deny: [{pkg: tapian/internal/pages}]
        pages-changes:
          files: ["${base-path}/internal/pages/changes/**", "!$test"]
          list-mode: lax
          allow: [tapian/internal/pages/render, tapian/internal/pages/review, tapian/internal/pages/staff]
          deny: [{pkg: tapian/internal/pages}]
  exclusions:
    presets: [std-error-handling]
    rules:
      - {path-except: ^metadata/, linters: [forbidigo]}
      - {path: ^metadata/internal/policy/, linters: [forbidigo]}
      # avo is made to be imported with a dot, so that instructions read as they do in assembly.
      - {path: ^tools/vectors/, text: dot-imports}
      # testsite reads and closes every body.
      - {path: _test\.go, linters: [bodyclose]}
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [tapian]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
