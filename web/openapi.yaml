openapi: 3.1.0
info:
  title: Tenseki
  version: "1"
  license: {name: MIT, identifier: MIT}
  description: |
    Every route of a Tenseki site. Those tagged `unpromised` serve the site's own pages, and may
    change in any version. The rest keep working, though their JSON may gain keys.

    - Each route that reads answers under `/releases/NAME/` too, as of that release.
    - Every `GET` takes `HEAD`, and every route `OPTIONS`.
    - A `key`, `name` or `path` at the end of a route may hold slashes.
    - The examples are those of the sample site, `tenseki demo`.
servers:
  - url: .
security:
  - {}
tags:
  - {name: data, description: "SPARQL, Linked Data and dumps."}
  - {name: claims, description: Who holds what about texts.}
  - {name: texts, description: "Search, citations and deep links."}
  - {name: iiif, description: "Images, manifests and Content Search."}
  - {name: pages, description: "For people. Their addresses last, and their markup does not."}
  - {name: service, description: The server itself.}
  - {name: unpromised, description: "The pages' own JSON, files and forms."}

components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: From `tenseki user token`.}
    basic: {type: http, scheme: basic, description: An account and its token. Not from a browser.}

  parameters:
    by: {name: by, in: query, description: Only these holders' judgements., schema: &texts {type: array, items: &text {type: string}}}
    group: {name: group, in: query, description: Only those of these groups' members., schema: *texts}
    status:
      name: status
      in: query
      description: Only those with these statuses. By default, proposed and accepted.
      schema: {type: array, items: {enum: [proposed, accepted, rejected, withdrawn, any]}}
    offset: {name: offset, in: query, schema: &count {type: integer, minimum: 0}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 0, maximum: 1000, default: 100}}
    page: {name: page, in: query, schema: {type: integer, minimum: 1, default: 1}}
    width: {name: width, in: query, description: Greatest width of each image., schema: *count}
    quote: {name: quote, in: query, description: Narrows the place to these words., schema: *text}
    siglum: {name: siglum, in: query, description: Of this copy., schema: *text}
    iri: {name: iri, in: query, description: "An IRI outside the base, with `~` as the key.", schema: *text}
    ifMatch: {name: If-Match, in: header, required: true, description: The ETag that was read., schema: *text}

  responses:
    Error:
      description: The cause and the remedy. A refusal at a limit names its setting.
      content: {text/plain: {schema: *text}, text/html: {}}
    ApiError:
      description: The cause and the remedy. A refusal at a limit names its setting.
      content:
        application/json:
          schema: {type: object, required: [error], properties: {error: *text}}
    Unchanged: {description: The ETag in If-None-Match still holds.}
    Elsewhere:
      description: The answer is at Location.
      headers: {Location: {required: true, schema: *text}}
    Page: {description: A page., content: {text/html: {}}}
    Rdf:
      description: RDF, in the format that Accept chooses.
      content:
        text/turtle: {}
        application/ld+json: {}
        application/rdf+xml: {}
        application/n-triples: {}
        application/n-quads: {}
        application/trig: {}
        text/n3: {}
    Iiif:
      description: As the IIIF specification has it.
      content:
        application/json: &iiif {schema: {type: object, required: ["@context"]}}
        application/ld+json: *iiif
    Claim:
      description: The claim as it now is.
      headers: {ETag: {required: true, schema: *text}}
      content: {application/json: {schema: {$ref: "#/components/schemas/Claim"}}}
    Annotation:
      description: The deep link as it now is.
      headers: {ETag: {required: true, schema: *text}}
      content: {application/ld+json: &annotation {schema: {$ref: "#/components/schemas/Annotation"}}}

  schemas:
    Status: {enum: [proposed, accepted, rejected, withdrawn]}
    Thing:
      type: object
      required: [uri, label]
      properties: {uri: *text, label: &optional {type: [string, "null"]}}
    ClaimFields:
      type: object
      properties:
        subject: {type: [string, "null"], description: A reference or a URI.}
        relation: *optional
        object: {type: [string, "null"], description: "A reference, a URI, a name or a date."}
        evidence: {type: [string, "null"], maxLength: 20000}
        certainty: *optional
        date: {type: [string, "null"], description: When it was claimed.}
        supports: *texts
        disputes: *texts
        holder: {type: string, description: Only a curator may name another holder.}
        status: &status {$ref: "#/components/schemas/Status"}
    Claim:
      allOf: [&thing {$ref: "#/components/schemas/Thing"}, {$ref: "#/components/schemas/ClaimFields"}]
      required: [subject, relation, object, status, holders, subjects, objects, history, version]
      properties:
        holders: &things {type: array, items: *thing}
        subjects: &ends
          type: array
          items:
            allOf: [*thing]
            properties: {text: *thing, start: *count, end: *count, citation: *optional, words: *text}
        objects: *ends
        unplaced: *texts
        supported_by: *texts
        disputed_by: *texts
        score: {type: [number, "null"]}
        history:
          type: array
          items:
            type: object
            properties: {status: *status, by: {anyOf: [*thing, {type: "null"}]}, time: *optional, note: *optional}
        version: *text
    Bound:
      description: A day, and the chain of claims from which it follows.
      type: [object, "null"]
      required: [day, stated_of, claims]
      properties:
        day: *text
        stated_of:
          description: The work, edition or copy for which a source states the date, if no claim does.
          type: [object, "null"]
          properties: {uri: *text, label: *text}
        claims: *texts
    Range:
      description: Offsets count Unicode code points.
      type: [object, "null"]
      required: [uri, text, start, end, words, citation]
      properties: {uri: *text, text: *text, start: *count, end: *count, words: *text, citation: *optional}
    Region:
      type: object
      required: [manifest, canvas, service, xywh, polygon, crop, image]
      properties:
        manifest: *optional
        canvas: *text
        service: *optional
        xywh: *text
        polygon: *optional
        crop: *optional
        image: *optional
    Link:
      allOf: [*thing]
      required: [annotation, kind, range, regions, status, holders]
      properties:
        annotation: {type: [string, "null"], description: Where to edit it.}
        kind: *optional
        range: &range {$ref: "#/components/schemas/Range"}
        regions: {type: array, items: &region {$ref: "#/components/schemas/Region"}}
        transcription: *optional
        siglum: *optional
        status: *status
        holders: *things
        created: *optional
        unplaced: *texts
        distance: {type: number}
    Canvas:
      allOf: [*thing]
      properties:
        width: {type: [number, "null"]}
        height: {type: [number, "null"]}
        service: *optional
        image: *optional
        position: *count
    Manifest:
      allOf: [*thing]
      required: [published_at, direction, attribution, licence, rights, size]
      properties:
        published_at: *optional
        direction: *text
        attribution: *texts
        licence: *texts
        rights: *texts
        size: *count
        canvases: &canvases {type: array, items: {$ref: "#/components/schemas/Canvas"}}
        members: {type: array, items: {allOf: [*thing], properties: {held: *texts}}}
    Annotation:
      description: A Web Annotation whose body is a range of a text, and whose target is on a canvas.
      type: object
      required: [type, target]
      properties:
        id: *text
        type: {const: Annotation}
        body: &nodes {type: [string, object, array]}
        target: *nodes
        siglum: *text
        status: *status

x-shared:
  - &by {$ref: "#/components/parameters/by"}
  - &group {$ref: "#/components/parameters/group"}
  - &statuses {$ref: "#/components/parameters/status"}
  - &offset {$ref: "#/components/parameters/offset"}
  - &limit {$ref: "#/components/parameters/limit"}
  - &number {$ref: "#/components/parameters/page"}
  - &width {$ref: "#/components/parameters/width"}
  - &quote {$ref: "#/components/parameters/quote"}
  - &siglum {$ref: "#/components/parameters/siglum"}
  - &iri {$ref: "#/components/parameters/iri"}
  - &ifMatch {$ref: "#/components/parameters/ifMatch"}
  - &error {$ref: "#/components/responses/Error"}
  - &apiError {$ref: "#/components/responses/ApiError"}
  - &unchanged {$ref: "#/components/responses/Unchanged"}
  - &elsewhere {$ref: "#/components/responses/Elsewhere"}
  - &page {$ref: "#/components/responses/Page"}
  - &graph {$ref: "#/components/responses/Rdf"}
  - &claim {$ref: "#/components/responses/Claim"}
  - &link {$ref: "#/components/responses/Annotation"}
  - &writers [{token: []}, {basic: []}]
  - &pageResponses {"200": *page, "304": *unchanged, "400": *error, "404": *error, "429": *error, "503": *error}
  - &rdfResponses {"200": *graph, "304": *unchanged, "406": *error, "429": *error, "503": *error}
  - &iiifResponses
    {"200": {$ref: "#/components/responses/Iiif"}, "304": *unchanged, "400": *error, "404": *error, "429": *error, "503": *error}
  - &ownJson
    tags: [unpromised]
    responses:
      {"200": {description: JSON., content: {application/json: {}}}, 3XX: &onward {description: Unchanged or elsewhere.}, 4XX: *error, "503": *error}
  - &ownSheet
    tags: [unpromised]
    responses:
      {"200": {description: A spreadsheet., content: {text/csv: {}}}, "304": *unchanged, 4XX: *error, "502": *error, "503": *error}
  - &ownPage {tags: [unpromised], responses: {"200": *page, 3XX: *onward, 4XX: *error, "503": *error}}
  - &ownForm {tags: [unpromised], responses: {"303": *elsewhere, 4XX: *error, "503": *error}}

paths:
  /sparql: &sparql
    get:
      tags: [data]
      summary: Answer a query. With none, the service description or the query editor.
      parameters:
        - {name: query, in: query, schema: *text, example: "SELECT ?work { ?work a tk:Work }"}
        - {name: default-graph-uri, in: query, schema: *texts}
        - {name: named-graph-uri, in: query, schema: *texts}
        - {name: format, in: query, description: Picks among what Accept allows., schema: *text}
        - *by
        - *group
        - *statuses
      responses:
        "200": &answer
          description: The whole result. For an update, the revision that it made, as plain text.
          headers: {Answered-By: {description: "Which store answered, if the site has an outside one.", schema: *text}}
          content:
            application/sparql-results+json: {schema: {type: object, required: [head]}}
            application/sparql-results+xml: {}
            text/csv: {}
            text/tab-separated-values: {}
            text/turtle: {}
            application/ld+json: {}
            application/rdf+xml: {}
            application/n-triples: {}
            application/n-quads: {}
            application/trig: {}
            text/n3: {}
            text/html: {}
            text/plain: {}
        "304": *unchanged
        "400": *error
        "404": *error
        "406": *error
        "429": *error
        "502": *error
        "503": *error
    post:
      tags: [data]
      summary: Answer a query, or make a curator's update.
      security: [{}, {token: []}, {basic: []}]
      requestBody:
        required: true
        content:
          application/sparql-query: {schema: *text}
          application/sparql-update: {schema: *text}
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                query: *text
                default-graph-uri: *texts
                named-graph-uri: *texts
                update: *text
                using-graph-uri: *texts
                using-named-graph-uri: *texts
      responses:
        {"200": *answer, "400": *error, "401": *error, "403": *error, "404": *error, "406": *error, "408": *error,
         "411": *error, "413": *error, "415": *error, "422": *error, "429": *error, "502": *error, "503": *error}
  /sparql/: *sparql

  /graphs:
    parameters:
      - {name: graph, in: query, description: The graph's IRI., schema: *text, example: "https://w3id.org/tenseki"}
      - {name: default, in: query, description: The curators' graph., allowEmptyValue: true, schema: *text}
    get: &readGraph
      tags: [data]
      summary: Read a graph.
      responses: {"200": *graph, "400": *error, "404": *error, "406": *error, "429": *error, "503": *error}
    put: &putGraph
      tags: [data]
      summary: Replace a graph.
      security: *writers
      requestBody: &graphBody
        required: true
        content:
          text/turtle: {schema: *text}
          application/ld+json: {}
          application/rdf+xml: {}
          application/n-triples: {}
          application/n-quads: {}
          application/trig: {}
          text/n3: {}
          multipart/form-data: {}
      responses: &graphWritten
        {"201": {description: The graph is new., headers: {Location: {required: true, schema: *text}}},
         "204": {description: The graph is changed.}, "400": *error, "401": *error, "403": *error, "404": *error,
         "408": *error, "411": *error, "412": *error, "413": *error, "415": *error, "422": *error, "429": *error,
         "503": *error}
    post: &postGraph
      tags: [data]
      summary: Add to a graph, or with none named make one.
      security: *writers
      requestBody: *graphBody
      responses: *graphWritten
    delete: &deleteGraph
      tags: [data]
      summary: Remove a graph.
      security: *writers
      responses: *graphWritten
  /graphs/{path}:
    description: The graph whose IRI is this URL.
    parameters: [{name: path, in: path, required: true, schema: *text, example: notes}]
    get: *readGraph
    put: *putGraph
    post: *postGraph
    delete: *deleteGraph

  /id/{key}:
    get:
      tags: [data]
      summary: A thing. Leads to its page or its data, by Accept.
      parameters: [&key {name: key, in: path, required: true, schema: *text, example: work/T0251}, *by, *group, *statuses]
      responses: {"303": *elsewhere, "400": *error, "404": *error, "406": *error, "429": *error, "503": *error}
  /data/{name}:
    get:
      tags: [data]
      summary: A thing as RDF, 500 links of each property to a page.
      parameters:
        - name: name
          in: path
          required: true
          description: The thing's key, and .ttl, .jsonld, .rdf or .nt.
          schema: *text
          example: work/T0251.ttl
        - *number
        - *iri
        - *by
        - *group
        - *statuses
      responses: {"200": *graph, "304": *unchanged, "400": *error, "404": *error, "406": *error, "429": *error, "503": *error}
  /ontology: &ontology
    get:
      tags: [data]
      summary: The vocabulary, with the term lists.
      responses:
        "200":
          description: RDF, or a page for a browser.
          content:
            {text/turtle: {}, application/ld+json: {}, application/rdf+xml: {}, application/n-triples: {},
             application/n-quads: {}, application/trig: {}, text/n3: {}, text/html: {}}
        "304": *unchanged
        "406": *error
        "429": *error
        "503": *error
  /ontology/: *ontology
  /ontology.{suffix}:
    get:
      tags: [data]
      summary: The vocabulary in one format.
      parameters: [{name: suffix, in: path, required: true, schema: {enum: [ttl, jsonld, rdf, nt]}, example: ttl}]
      responses: {"200": *graph, "304": *unchanged, "404": *error, "429": *error, "503": *error}
  /ontology/alignments:
    get: {tags: [data], summary: The vocabulary's alignments with others., responses: *rdfResponses}
  /.well-known/void:
    get: {tags: [data], summary: The dataset's VoID description., responses: *rdfResponses}
  /.well-known/sparql-examples:
    get: {tags: [data], summary: The named queries., responses: *rdfResponses}
  /dump:
    get:
      tags: [data]
      summary: The asserted graphs as N-Quads, or the default graph as N-Triples.
      responses:
        "200": {description: The data., content: {application/n-quads: {}, application/n-triples: {}}}
        "304": *unchanged
        "406": *error
        "429": *error
        "503": *error
  /dump.{suffix}.gz:
    get:
      tags: [data]
      summary: The same as a file.
      parameters: [{name: suffix, in: path, required: true, schema: {enum: [nq, nt]}, example: nq}]
      responses:
        {"200": {description: The data., content: {application/gzip: {}}}, "304": *unchanged, "404": *error,
         "429": *error, "503": *error}

  /api/claims:
    get:
      tags: [claims]
      summary: List claims. The Link header names the next page.
      parameters:
        - {name: about, in: query, description: With this on either side., schema: *text, example: T0251}
        - {name: subject, in: query, schema: *text}
        - {name: object, in: query, schema: *text}
        - {name: relation, in: query, schema: *text}
        - &unplaced {name: unplaced, in: query, description: Only those that lost their place., schema: {type: boolean}}
        - *offset
        - *limit
        - *by
        - *group
        - *statuses
      responses:
        "200":
          description: A page of claims.
          content:
            application/json:
              schema:
                type: object
                required: [total, claims, cite]
                properties:
                  total: *count
                  claims: {type: array, items: {$ref: "#/components/schemas/Claim"}}
                  cite: &cite {type: [string, "null"], description: "This answer's URL in a release, if one has it."}
        "304": *unchanged
        "400": *apiError
        "404": *apiError
        "429": *apiError
        "503": *apiError
    post:
      tags: [claims]
      summary: Add a claim.
      security: *writers
      requestBody: &claimBody
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ClaimFields"}
            example: {subject: "heart-sutra-commentary#comment", relation: refersTo, object: T0251}
      responses:
        {"201": *claim, "400": *apiError, "401": *apiError, "403": *apiError, "404": *apiError, "408": *apiError,
         "413": *apiError, "415": *apiError, "422": *apiError, "429": *apiError, "503": *apiError}
  /api/claims/{key}:
    parameters:
      - {name: key, in: path, required: true, description: What follows /id/claim/., schema: *text, example: claims/lemma}
    get:
      tags: [claims]
      summary: Read a claim.
      responses: {"200": *claim, "404": *apiError, "429": *apiError, "503": *apiError}
    put:
      tags: [claims]
      summary: Replace what it says.
      security: *writers
      parameters: [*ifMatch]
      requestBody: *claimBody
      responses: &claimChanged
        {"200": *claim, "400": *apiError, "401": *apiError, "403": *apiError, "404": *apiError, "408": *apiError,
         "412": *apiError, "413": *apiError, "415": *apiError, "422": *apiError, "428": *apiError, "429": *apiError,
         "503": *apiError}
    patch:
      tags: [claims]
      summary: Change its status.
      security: *writers
      parameters: [*ifMatch]
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [status], properties: {status: *status, note: *text}}
            example: {status: accepted}
      responses: *claimChanged
    delete:
      tags: [claims]
      summary: Withdraw it. It stays on record.
      security: *writers
      parameters: [*ifMatch]
      responses: *claimChanged
  /api/decisions:
    post:
      tags: [claims]
      summary: Give many claims and links one status, all of them or none.
      security: *writers
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [status, versions]
              properties:
                status: *status
                note: *text
                versions: &versions {type: object, description: Each one's version by its URI., additionalProperties: *text}
      responses:
        "200":
          description: Their new versions.
          content: {application/json: {schema: {type: object, required: [versions], properties: {versions: *versions}}}}
        "400": *apiError
        "401": *apiError
        "403": *apiError
        "404": *apiError
        "408": *apiError
        "412": *apiError
        "413": *apiError
        "415": *apiError
        "422": *apiError
        "429": *apiError
        "503": *apiError
  /api/holders:
    get:
      tags: [claims]
      summary: Those who hold claims and links, and their groups.
      responses:
        "200":
          description: All of them.
          content:
            application/json:
              schema:
                type: object
                required: [holders, groups]
                properties:
                  holders: {type: array, items: {allOf: [*thing], properties: {judgements: *count}}}
                  groups: {type: array, items: {type: object, properties: {name: *text, uri: *text, members: *things}}}
        "304": *unchanged
        "429": *apiError
        "503": *apiError
  /api/chronology:
    get:
      tags: [claims]
      summary: The dates and the order of works that follow from the claims.
      parameters: [{name: work, in: query, schema: *text, example: T1710}, *by, *group, *statuses]
      responses:
        "200":
          description: Each conclusion, with the claims that it rests on.
          content:
            application/json:
              schema:
                type: object
                required: [works, order, cycles, conflicts, claims, cite]
                properties:
                  works:
                    type: array
                    items:
                      allOf: [*thing]
                      properties:
                        possible: {type: boolean}
                        earliest: &bound {$ref: "#/components/schemas/Bound"}
                        latest: *bound
                        earlier: &chains {type: array, items: {allOf: [*thing], properties: {claims: *texts}}}
                        later: *chains
                  order: {type: array, items: {type: object, properties: {earlier: *text, later: *text, claims: *texts}}}
                  cycles: {type: array, items: {type: object, properties: {works: *things, claims: *texts}}}
                  conflicts: {type: array, items: {type: object, properties: {work: *thing, earliest: *bound, latest: *bound}}}
                  claims:
                    type: object
                    additionalProperties: {type: object, properties: {label: *text, holders: *things, status: *status}}
                  cite: *cite
        "304": *unchanged
        "400": *apiError
        "404": *apiError
        "429": *apiError
        "503": *apiError

  /api/search:
    get:
      tags: [texts]
      summary: Count a phrase, and give a page of its hits.
      parameters:
        - {name: q, in: query, required: true, schema: *text, example: 色即是空}
        - &exact {name: exact, in: query, description: Fold no variants., schema: {type: boolean}}
        - &scope {name: scope, in: query, schema: {type: array, items: &scopes {enum: [text, reading, label, note]}}}
        - &source {name: source, in: query, schema: *texts}
        - &work {name: work, in: query, schema: *texts}
        - {name: context, in: query, schema: {type: integer, minimum: 0, maximum: 100, default: 20}}
        - {name: limit, in: query, schema: {type: integer, minimum: 0, maximum: 1000, default: 20}}
        - *offset
      responses:
        "200":
          description: The Link header names the next page.
          content:
            application/json:
              schema:
                type: object
                required: [total, hits, scopes, works]
                properties:
                  total: *count
                  hits:
                    type: array
                    items:
                      type: object
                      required: [uri, before, match, after]
                      properties:
                        uri: *text
                        before: *text
                        match: *text
                        after: *text
                        scope: *scopes
                        property: *text
                        source: *optional
                        text: *optional
                        start: {type: [integer, "null"]}
                        end: {type: [integer, "null"]}
                  scopes: {type: object, additionalProperties: *count}
                  works: {type: array, items: {allOf: [*thing], properties: {total: *count}}}
        "304": *unchanged
        "400": *apiError
        "404": *apiError
        "429": *apiError
        "503": *apiError
  /api/links:
    get:
      tags: [texts]
      summary: List deep links. Each parameter narrows the answer.
      parameters:
        - &ofText {name: text, in: query, description: That share a character with this., schema: *text, example: T0251}
        - *quote
        - &canvas {name: canvas, in: query, schema: *text}
        - &overlap {name: region, in: query, description: That overlap this rectangle or polygon., schema: *text}
        - &point {name: point, in: query, description: "The nearest to x,y first.", schema: *text}
        - &radius {name: radius, in: query, schema: {type: number, minimum: 0}}
        - &kind {name: kind, in: query, schema: *texts}
        - *siglum
        - *unplaced
        - *width
        - *offset
        - *limit
        - *by
        - *group
        - *statuses
      responses:
        "200":
          description: The Link header names the next page.
          content:
            application/json:
              schema:
                type: object
                required: [total, links]
                properties: {total: *count, links: {type: array, items: {$ref: "#/components/schemas/Link"}}}
        "304": *unchanged
        "400": *apiError
        "404": *apiError
        "429": *apiError
        "503": *apiError
  /api/images:
    get:
      tags: [texts]
      summary: The images of a work, a copy, a line or a few characters.
      parameters:
        - {name: of, in: query, required: true, schema: *text, example: T0251_.08.0848c09}
        - {name: fascicle, in: query, schema: *text}
        - *quote
        - *width
        - *by
        - *group
        - *statuses
      responses:
        "200":
          description: The pages attached to it, and the smallest crops that show it.
          content:
            application/json:
              schema:
                type: object
                required: [attached, crops]
                properties:
                  attached:
                    type: array
                    items:
                      type: object
                      properties:
                        uri: *text
                        manifest: &manifest {$ref: "#/components/schemas/Manifest"}
                        siglum: *optional
                        fascicle: *optional
                        reproduces: *texts
                        canvases: *canvases
                  crops: {type: array, items: {allOf: [*region], properties: {siglum: *optional, range: *range, links: *texts}}}
        "304": *unchanged
        "400": *apiError
        "404": *apiError
        "429": *apiError
        "503": *apiError
  /api/manifests:
    get:
      tags: [texts]
      summary: List manifests, or give those of one name with their canvases.
      parameters: [{name: name, in: query, schema: *text, example: heart-sutra-song}, *offset, *limit]
      responses:
        "200":
          description: The Link header names the next page.
          content:
            application/json:
              schema:
                type: object
                required: [total, manifests]
                properties: {total: *count, manifests: {type: array, items: *manifest}}
        "304": *unchanged
        "400": *apiError
        "404": *apiError
        "429": *apiError
        "503": *apiError
  /api/variants:
    get:
      tags: [texts]
      summary: The variants that deep links record, as a TEI apparatus.
      parameters: [{name: text, in: query, required: true, schema: *text, example: T0251}, *by, *group, *statuses]
      responses:
        {"200": {description: TEI., content: {application/tei+xml: {}}}, "304": *unchanged, "400": *apiError,
         "404": *apiError, "429": *apiError, "503": *apiError}
  /annotations/:
    get:
      tags: [texts]
      summary: The container of deep links, by the Web Annotation Protocol.
      parameters:
        [{name: page, in: query, schema: *count}, {name: iris, in: query, schema: {type: integer, enum: [0, 1]}},
         *ofText, *quote, *canvas, *overlap, *point, *radius, *kind, *siglum, *unplaced, *by, *group, *statuses]
      responses:
        "200":
          description: The container, or one page of it.
          content: {application/ld+json: {schema: {type: object, required: ["@context", id, type]}}}
        "304": *unchanged
        "400": *error
        "404": *error
        "429": *error
        "503": *error
    post:
      tags: [texts]
      summary: Add a deep link.
      security: *writers
      requestBody: &linkBody {required: true, content: {application/ld+json: *annotation}}
      responses:
        {"201": *link, "400": *error, "401": *error, "403": *error, "404": *error, "408": *error, "413": *error,
         "415": *error, "422": *error, "429": *error, "503": *error}
  /annotations/{key}:
    parameters: [{name: key, in: path, required: true, description: What follows /id/link/., schema: *text}]
    get:
      tags: [texts]
      summary: Read a deep link.
      responses:
        "200": {description: The deep link., content: {application/ld+json: *annotation, text/turtle: {}}}
        "404": *error
        "429": *error
        "503": *error
    put:
      tags: [texts]
      summary: Correct it, or change its status.
      security: *writers
      parameters: [*ifMatch]
      requestBody: *linkBody
      responses:
        {"200": *link, "400": *error, "401": *error, "403": *error, "404": *error, "408": *error, "412": *error,
         "413": *error, "415": *error, "422": *error, "428": *error, "429": *error, "503": *error}
    delete:
      tags: [texts]
      summary: Remove it.
      security: *writers
      parameters: [*ifMatch]
      responses:
        {"204": {description: It is removed.}, "400": *error, "401": *error, "403": *error, "404": *error,
         "412": *error, "422": *error, "428": *error, "429": *error, "503": *error}
  /go/:
    get: &go
      tags: [texts]
      summary: From a citation to the reader, the page image or the crop.
      parameters:
        - {name: ref, in: query, description: "SOURCE#ID, or the URI of a place in a text.", schema: *text}
        - {name: title, in: query, schema: *text}
        - {name: volume, in: query, schema: *text}
        - {name: page, in: query, schema: *text}
        - {name: line, in: query, schema: *text}
        - {name: to, in: query, schema: {enum: [reader, image, crop], default: reader}}
        - {name: neighbours, in: query, description: Lines on each side of a crop., schema: {type: integer, minimum: 0, maximum: 20}}
        - *quote
        - *siglum
        - *width
        - *by
        - *group
        - *statuses
      responses: {"200": *page, "300": *page, "302": *elsewhere, "400": *error, "404": *error, "429": *error, "503": *error}
  /go/{cited}:
    parameters:
      - name: cited
        in: path
        required: true
        description: A Taishō reference, or TITLE/VOLUME/PAGE/LINE.
        schema: *text
        example: T0251_.08.0848c09
    get: *go

  /iiif/:
    get:
      tags: [iiif]
      summary: The collection of the site's manifests.
      parameters: &selection [*by, *group, *statuses]
      responses: *iiifResponses
  /iiif/manifest/{key}:
    parameters:
      - &book {name: key, in: path, required: true, description: What follows /id/manifest/., schema: *text, example: heart-sutra-song}
    get: {tags: [iiif], summary: "A manifest, in Presentation API 3.", parameters: *selection, responses: *iiifResponses}
  /iiif/transcription/{key}/{order}:
    parameters: &leaf [*book, {name: order, in: path, required: true, schema: {type: integer, minimum: 1}, example: 1}]
    get: {tags: [iiif], summary: The words of one canvas., parameters: *selection, responses: *iiifResponses}
  /iiif/links/{key}/{order}:
    parameters: *leaf
    get: {tags: [iiif], summary: The deep links of one canvas., parameters: *selection, responses: *iiifResponses}
  /iiif/search/{version}/{key}:
    get:
      tags: [iiif]
      summary: Content Search within a manifest.
      parameters:
        - {name: version, in: path, required: true, schema: {type: integer, enum: [1, 2]}, example: 2}
        - *book
        - {name: q, in: query, schema: *text, example: 般若}
        - *number
        - *by
        - *group
        - *statuses
      responses: *iiifResponses
  /iiif/{version}/{identifier}:
    parameters: &service
      - &version {name: version, in: path, required: true, schema: {type: integer, enum: [2, 3]}, example: 3}
      - &identifier {name: identifier, in: path, required: true, description: As a manifest gives it., schema: *text}
    get:
      tags: [iiif]
      summary: An image service. Leads to its description.
      responses: {"303": *elsewhere, "404": *error, "429": *error, "503": *error}
  /iiif/{version}/{identifier}/info.json:
    parameters: *service
    get: {tags: [iiif], summary: The description of an image service., responses: *iiifResponses}
  /iiif/{version}/{identifier}/{region}/{size}/{rotation}/{name}:
    get:
      tags: [iiif]
      summary: An image, by the Image API at level 2.
      parameters:
        - *version
        - *identifier
        - {name: region, in: path, required: true, schema: *text, example: full}
        - {name: size, in: path, required: true, schema: *text, example: "200,"}
        - {name: rotation, in: path, required: true, schema: *text, example: "0"}
        - {name: name, in: path, required: true, description: QUALITY.FORMAT, schema: *text, example: default.jpg}
      responses:
        "200": {description: The image., content: {image/jpeg: {}, image/png: {}, image/tiff: {}, image/webp: {}}}
        "304": *unchanged
        "400": *error
        "404": *error
        "429": *error
        "503": *error

  /:
    get:
      tags: [pages]
      summary: The front page. A client that asks for RDF is led to the dataset's description.
      responses: {"200": *page, "303": *elsewhere, "304": *unchanged, "429": *error, "503": *error}
  /page/{key}:
    get:
      tags: [pages]
      summary: A thing's page.
      parameters: [*key, *number, *iri, *by, *group, *statuses]
      responses: *pageResponses
  /read/:
    get: {tags: [pages], summary: The texts., parameters: [{name: name, in: query, schema: *text}, *number], responses: *pageResponses}
  /read/{key}:
    get:
      tags: [pages]
      summary: The reader, at a text or a place in one.
      parameters:
        - {name: key, in: path, required: true, description: What follows /id/text/., schema: *text, example: heart-sutra}
        - {name: panel, in: query, schema: {type: array, items: *text, maxItems: 8}}
        - {name: widths, in: query, schema: *text}
        - {name: direction, in: query, schema: {enum: [vertical, horizontal]}}
        - {name: rows, in: query, schema: {enum: [lines, paragraphs]}}
        - {name: apparatus, in: query, schema: {enum: [shown, hidden]}}
        - {name: canvas, in: query, schema: *texts}
        - *iri
        - *by
        - *group
        - *statuses
      responses: {"200": *page, "303": *elsewhere, "304": *unchanged, "400": *error, "404": *error, "429": *error, "503": *error}
  /search:
    get:
      tags: [pages]
      summary: The concordance.
      parameters: [&phrase {name: q, in: query, schema: *text, example: 色即是空}, *exact, *scope, *source, *work, *offset]
      responses: *pageResponses
  /browse/:
    get: {tags: [pages], summary: Leads to the works., responses: {"302": *elsewhere, "429": *error, "503": *error}}
  /browse/{kind}:
    get:
      tags: [pages]
      summary: A list, narrowed by facets.
      parameters:
        - &list {name: kind, in: path, required: true, schema: {enum: [works, people, places]}, example: works}
        - {name: name, in: query, schema: *text}
        - {name: from, in: query, schema: {type: integer}}
        - {name: to, in: query, schema: {type: integer}}
        - {name: genre, in: query, schema: *texts}
        - {name: place, in: query, schema: *texts}
        - {name: person, in: query, schema: *texts}
        - {name: role, in: query, schema: *texts}
        - {name: collection, in: query, schema: *texts}
        - {name: sort, in: query, schema: {enum: [works, name, date]}}
        - *number
        - *by
        - *group
        - *statuses
      responses: *pageResponses
  /sign-in:
    get: {tags: [pages], summary: The form for signing in., responses: {"200": *page, "302": *elsewhere, "403": *error, "429": *error, "503": *error}}
    post: *ownForm

  /health:
    get:
      tags: [service]
      summary: Whether the server answers, and can open its site.
      responses:
        "200":
          description: It is well.
          content:
            application/json:
              schema: {type: object, required: [status, revision], properties: {status: {const: ok}, revision: *count}}
        "429": *error
        "503": *error
  /openapi.yaml:
    get:
      tags: [service]
      summary: This file.
      responses: {"200": {description: OpenAPI 3.1., content: {application/yaml: {}}}, "304": *unchanged, "429": *error, "503": *error}

  /browse/{kind}.json: {parameters: [*list], get: *ownJson}
  /browse/{kind}.csv: {parameters: [*list], get: *ownSheet}
  /search.csv: {parameters: [*phrase], get: *ownSheet}
  /sparql/results.csv:
    parameters: [{name: query, in: query, schema: *text, example: "SELECT ?work { ?work a tk:Work }"}]
    get: *ownSheet
    post: *ownSheet
  /sparql/results.graphml:
    parameters: [{name: query, in: query, schema: *text, example: "SELECT ?work ?author { ?work tk:creator ?author }"}]
    get: &ownNetwork
      tags: [unpromised]
      responses:
        {"200": {description: A network., content: {application/graphml+xml: {}}}, 4XX: *error, "502": *error, "503": *error}
    post: *ownNetwork
  /sparql/terms.json: {get: *ownJson}
  /static/translations.json: {get: *ownJson}
  /static/{filename}:
    get:
      tags: [unpromised]
      parameters: [{name: filename, in: path, required: true, schema: *text, example: site.css}]
      responses: {2XX: {description: A file., content: {"*/*": {}}}, "304": *unchanged, 4XX: *error, "503": *error}
  /session.json: {get: *ownJson}
  /sign-out: {get: *ownPage, post: *ownForm}
  /curate/:
    get: {tags: [pages], summary: The curators' desk., responses: {"200": *page, "302": *elsewhere, "403": *error, "429": *error, "503": *error}}
  /curate/{kind}:
    parameters: [{name: kind, in: path, required: true, schema: {enum: [links, claims, quotations]}, example: claims}]
    get: *ownPage
    post: *ownForm
  /curate/joins: {get: *ownPage, post: *ownForm}
  /curate/joins/proposals.csv:
    get:
      tags: [unpromised]
      responses: {"200": {description: A spreadsheet., content: {text/csv: {}}}, 3XX: *onward, 4XX: *error, "503": *error}
  /curate/joins/thing: {get: *ownPage, post: *ownForm}
  /curate/authorities: {get: *ownPage, post: *ownForm}
  /curate/check: {get: *ownPage, post: *ownForm}
  /curate/check.json: {get: *ownJson}
  /curate/corrections: {get: *ownPage, post: *ownForm}
  /curate/record: {get: *ownPage, post: *ownForm}
  /curate/files: {get: *ownPage, post: *ownForm}
  /curate/files/{key}: {parameters: &task [{name: key, in: path, required: true, schema: *text}], get: *ownPage, post: *ownForm}
  /curate/tasks/{key}: {parameters: *task, get: *ownPage}
  /curate/history: {get: *ownPage}
  /curate/history/{number}:
    parameters: [{name: number, in: path, required: true, schema: *count, example: 1}]
    get: *ownPage
    post: *ownForm
