<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>般若波羅蜜多心經幽贊</title>
        <author key="A001019">窺基</author>
      </titleStmt>
      <publicationStmt>
        <publisher>Tenseki sample</publisher>
        <idno type="Taisho">T33n1710</idno>
        <availability>
          <licence target="https://creativecommons.org/publicdomain/zero/1.0/">CC0 1.0</licence>
        </availability>
      </publicationStmt>
      <notesStmt>
        <note>One passage of Kuiji's commentary. The wording and line numbers are those of the
          Taishō canon. The punctuation, paragraphs and markup are illustrative.</note>
      </notesStmt>
      <sourceDesc>
        <bibl>Taishō canon, volume 33, page 536c.</bibl>
      </sourceDesc>
    </fileDesc>
  </teiHeader>
  <text xml:lang="lzh">
    <body>
      <pb n="0536c"/>
      <div xml:id="on-form">
        <p xml:id="lemma">
          <lb n="0536c06"/>經曰、<quote>色不異空、空不異色。色即是空、空即是
          <lb n="0536c07"/>色。</quote>
        </p>
        <p xml:id="comment">
          贊曰、謂四大種及此所造、即十色處及
          <lb n="0536c08"/>法處色、性皆變現、總立色名。勝空者言、下
          <lb n="0536c09"/>廣法空。大經說言、所以者何、色自性空、不由
          <lb n="0536c10"/>空故。色空非色。色不離空、空不離色。色即是
          <lb n="0536c11"/>空、空即是色。此破二種執。
        </p>
      </div>
    </body>
  </text>
</TEI>
