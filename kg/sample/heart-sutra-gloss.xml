<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>A note on Kuiji's commentary</title>
      </titleStmt>
      <publicationStmt>
        <publisher>Tenseki sample</publisher>
        <availability>
          <licence target="https://creativecommons.org/publicdomain/zero/1.0/">CC0 1.0</licence>
        </availability>
      </publicationStmt>
      <notesStmt>
        <note>Illustrative: written by a language model for this sample, to show a commentary on a
          commentary.</note>
      </notesStmt>
      <sourceDesc>
        <p>Born digital.</p>
      </sourceDesc>
    </fileDesc>
  </teiHeader>
  <text xml:lang="en">
    <body>
      <p xml:id="elements">The four great elements are earth, water, fire and wind. Kuiji lists
        them to say what <ref target="heart-sutra.xml#form" cert="high">the sutra</ref> means by its
        first aggregate.</p>
    </body>
  </text>
</TEI>
