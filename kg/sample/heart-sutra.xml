<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>般若波羅蜜多心經</title>
      </titleStmt>
      <publicationStmt>
        <publisher>Tenseki sample</publisher>
        <idno type="Taisho">T08n0251</idno>
        <availability>
          <licence target="https://creativecommons.org/publicdomain/zero/1.0/">CC0 1.0</licence>
        </availability>
      </publicationStmt>
      <notesStmt>
        <note>The wording, line numbers and variants are those of the Taishō canon, volume 8,
          page 848c. The punctuation, paragraphs, ruby and markup are illustrative.</note>
      </notesStmt>
      <sourceDesc>
        <listWit>
          <witness xml:id="taisho"><abbr type="siglum">大</abbr> The Taishō text</witness>
          <listWit xml:id="three">
            <head>三</head>
            <witness xml:id="song"><abbr type="siglum">宋</abbr> The Song canon</witness>
            <witness xml:id="yuan"><abbr type="siglum">元</abbr> The Yuan canon</witness>
            <witness xml:id="ming"><abbr type="siglum">明</abbr> The Ming canon</witness>
          </listWit>
        </listWit>
      </sourceDesc>
    </fileDesc>
  </teiHeader>
  <text xml:lang="lzh">
    <body>
      <pb n="0848c"/>
      <head xml:id="title"><lb n="0848c04"/><ruby><rb>般若</rb><rt>はんにゃ</rt></ruby>波羅蜜多心經</head>
      <byline xml:id="translator">
        <lb n="0848c06"/>
        <app><lem wit="#taisho #yuan #ming">唐</lem><rdg wit="#song"/></app>
        三藏法師
        <persName key="A000294">玄奘</persName>
        <app><lem wit="#taisho"/><rdg wit="#three">奉詔</rdg></app>
        譯
      </byline>
      <div xml:id="sutra">
        <p xml:id="opening">
          <lb n="0848c07"/>觀自在菩薩、行深般若波羅蜜多時、照見五
          <lb n="0848c08"/>蘊皆空、度一切苦厄。
        </p>
        <p xml:id="form">
          舍利子、色不異空、空不
          <lb n="0848c09"/>異色。色即是空、空即是色。受想行識、亦復如
          <lb n="0848c10"/>是。
        </p>
        <p xml:id="marks">
          舍利子、是諸法空相、不生不滅、不垢不淨、
          <lb n="0848c11"/>不增不減。
        </p>
        <p xml:id="negations">
          是故空中、無色、無受想行識。無眼
          <lb n="0848c12"/>耳鼻舌身意。無色聲香味觸法。無眼界、乃至
          <lb n="0848c13"/>無意識界。無無明、亦無無明盡、乃至無老死、
          <lb n="0848c14"/>亦無老死盡。無苦集滅道。無智亦無得。
        </p>
        <p xml:id="fruit">
          以無
          <lb n="0848c15"/>所得故、菩提薩埵、依般若波羅蜜多故、心無
          <lb n="0848c16"/>罣礙。無罣礙故、無有恐怖、遠離顛倒夢想、究
          <lb n="0848c17"/>竟涅槃。三世諸佛、依般若波羅蜜多故、得阿
          <lb n="0848c18"/>耨多羅三藐三菩提。
        </p>
        <p xml:id="praise">
          故知般若波羅蜜多、是
          <lb n="0848c19"/>大神咒、是大明咒、是無上咒、是無等等咒、能
          <lb n="0848c20"/>除一切苦、真實不虛。故說般若波羅蜜多咒。
          <lb n="0848c21"/>即說咒曰。
        </p>
        <p xml:id="mantra">
          <lb n="0848c22"/>揭帝、
          揭<app><lem wit="#taisho">帝</lem><rdg wit="#three">諦</rdg></app>、
          <app><lem wit="#taisho">般</lem><rdg wit="#three">波</rdg></app>羅
          揭<app><lem wit="#taisho">帝</lem><rdg wit="#three">諦</rdg></app>、
          <app><lem wit="#taisho">般</lem><rdg wit="#three">波</rdg></app>羅僧
          揭<app><lem wit="#taisho">帝</lem><rdg wit="#three">諦</rdg></app>、
          <lb n="0848c23"/>菩提、<app><lem wit="#taisho">僧莎</lem><rdg wit="#three">薩婆</rdg></app>訶。
        </p>
        <note target="#mantra">The mantra renders Sanskrit sounds, so the canons differ only in
          the characters that they choose for them.</note>
      </div>
      <trailer><lb n="0848c24"/>般若波羅蜜多心經</trailer>
    </body>
  </text>
</TEI>
