<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>The Heart Sutra</title>
      </titleStmt>
      <publicationStmt>
        <publisher>Tenseki sample</publisher>
        <availability>
          <licence target="https://creativecommons.org/publicdomain/zero/1.0/">CC0 1.0</licence>
        </availability>
      </publicationStmt>
      <notesStmt>
        <note>An illustrative translation, made by a language model for this sample.</note>
      </notesStmt>
      <sourceDesc>
        <bibl>Translated from the Chinese of <idno type="Taisho">T0251</idno>.</bibl>
      </sourceDesc>
    </fileDesc>
  </teiHeader>
  <text xml:lang="en">
    <body>
      <head xml:id="title" corresp="heart-sutra.xml#title">The Sutra of the Heart of Perfect
        Wisdom</head>
      <byline xml:id="translator" corresp="heart-sutra.xml#translator">Put into Chinese under the
        Tang by Xuanzang, master of the three baskets</byline>
      <div xml:id="sutra">
        <p xml:id="opening" corresp="heart-sutra.xml#opening">While the bodhisattva Avalokiteśvara
          was deep in the practice of perfect wisdom, he saw clearly that all five aggregates are
          empty, and passed beyond every pain and trouble.</p>
        <p xml:id="form" corresp="heart-sutra.xml#form">Śāriputra, form is no other than emptiness,
          and emptiness no other than form. Form itself is emptiness; emptiness itself is form. So
          it is too with feeling, perception, will and consciousness.</p>
        <p xml:id="marks" corresp="heart-sutra.xml#marks">Śāriputra, all things bear the mark of
          emptiness. They neither arise nor cease, are neither stained nor clean, and neither grow
          nor shrink.</p>
        <p xml:id="negations" corresp="heart-sutra.xml#negations">In emptiness, then, there is no
          form, and no feeling, perception, will or consciousness; no eye, ear, nose, tongue, body
          or mind; no sight, sound, scent, taste, touch or thought; no field of the eye, and so on
          to no field of the mind's awareness. There is no ignorance and no end of it, and so on to
          no ageing and death and no end of them. There is no suffering, cause, cessation or path;
          nothing to know and nothing to gain.</p>
        <p xml:id="bodhisattvas" corresp="heart-sutra.xml#fruit">With nothing to gain, bodhisattvas
          rest on perfect wisdom, and nothing snags their minds. As nothing snags them, they are
          not afraid; they leave upside-down dreams far behind, and come at last to nirvana.</p>
        <p xml:id="buddhas" corresp="heart-sutra.xml#fruit">The buddhas of past, present and future
          rest on perfect wisdom, and gain the highest, true and full awakening.</p>
        <p xml:id="praise" corresp="heart-sutra.xml#praise">Know, then, that perfect wisdom is a
          spell of great power, a spell of great light, a spell with none above it and none beside
          it. It can take away all pain; it is true, and not hollow. So the spell of perfect wisdom
          is spoken, and it runs:</p>
        <p xml:id="mantra" corresp="heart-sutra.xml#mantra">Gate, gate, pāragate, pārasaṃgate,
          bodhi, svāhā.</p>
      </div>
    </body>
  </text>
</TEI>
