"""What people type and treebanks lack, by kind, with model-labelled answers.

In LEMMAS and TAGS a case is a sentence with one word in brackets, after whose `>` stands the
answer. In WORDS the brackets hold a token, and its words with `+` between them. In SENTENCES `‖`
parts the sentences. In CHUNKS each noun chunk is in brackets.
Each case has a line.
"""

LEMMAS = {
    ("de", "umlaut plural"): """
        Im Hof zwitschern [Vögel>Vogel].
        Um den Tisch stehen sechs [Stühle>Stuhl].
        Die [Bücher>Buch] gehören der Schule.
        Die [Äpfel>Apfel] sind reif.
        Ich putze die [Zähne>Zahn].
        Die [Kühe>Kuh] fressen Gras.
        Alle [Gläser>Glas] sind leer.
        Die [Mäuse>Maus] fliehen.
        Zwei [Knöpfe>Knopf] fehlen.
        Die [Mäntel>Mantel] hängen im Flur.
    """,
    ("de", "du or ihr"): """
        Heute [bist>sein] du an der Reihe.
        Das [kannst>können] du besser.
        Mit wem [sprichst>sprechen] du da?
        Du [fährst>fahren] zu schnell.
        Ihr [seid>sein] müde.
        Was [liest>lesen] du gerade?
        Du [nimmst>nehmen] den Bus.
        [Habt>haben] ihr Zeit?
        Du [schläfst>schlafen] zu wenig.
        [Weißt>wissen] du das?
    """,
    ("de", "strong verb"): """
        Der Gast [trank>trinken] nur Wasser.
        Der Ball [flog>fliegen] über den Zaun.
        Die Zeugin hat vor Gericht [gelogen>lügen].
        Er [schwamm>schwimmen] ans Ufer.
        Der Hund [biss>beißen] ihn.
        Wir haben [gesungen>singen].
        Sie [schwieg>schweigen] lange.
        Er [aß>essen] einen Apfel.
        Man hat das Rad [gestohlen>stehlen].
        Sie [wusch>waschen] das Auto.
    """,
    ("es", "tú or vosotros"): """
        Tú [vives>vivir] cerca del mar.
        No [puedes>poder] entrar con el perro.
        ¿Qué música [escuchas>escuchar] en casa?
        ¿Qué [comes>comer] hoy?
        [Tenéis>tener] razón.
        Tú [hablas>hablar] muy rápido.
        ¿[Sabes>saber] nadar?
        ¿Cuándo [llegáis>llegar]?
        Siempre [pierdes>perder] las llaves.
        ¿Por qué no [bailas>bailar]?
    """,
    ("es", "future"): """
        El sábado [pintaremos>pintar] el techo.
        Mis primos [vendrán>venir] a cenar.
        El médico te [dirá>decir] qué hacer.
        Yo [saldré>salir] temprano.
        Ella [querría>querer] un té.
        Lo [sabremos>saber] pronto.
        [Pondré>poner] la mesa.
        Ellos [harían>hacer] lo mismo.
        Tú [comerás>comer] con nosotros.
        No [cabrá>caber] en el coche.
    """,
    ("es", "stem change"): """
        Mi gato [duerme>dormir] en el sofá.
        La cometa [vuela>volar] sobre la playa.
        Los vecinos [trajeron>traer] una tarta.
        Ella [cierra>cerrar] la puerta.
        Él [miente>mentir] mucho.
        El perro [muerde>morder] el hueso.
        Ana [pidió>pedir] agua.
        El agua [hierve>hervir] ya.
        Ellos [juegan>jugar] al tenis.
        Él [condujo>conducir] toda la noche.
    """,
    ("fr", "future"): """
        Quand tu [viendras>venir], apporte du pain.
        Les gagnants [recevront>recevoir] un prix.
        Sans toi, nous [mangerions>manger] très mal.
        Je [saurai>savoir] demain.
        Ils [iront>aller] loin.
        Tu [verras>voir] la mer.
        Elle [enverrait>envoyer] une lettre.
        Nous [courrons>courir] vite.
        Vous [boirez>boire] du thé.
        Je [tiendrais>tenir] parole.
    """,
    ("it", "irregular"): """
        Alla festa [verrò>venire] con mia sorella.
        Gli ospiti [rimasero>rimanere] in silenzio.
        Qualcuno ha [spento>spegnere] il forno.
        Tu [bevi>bere] troppo.
        Io [esco>uscire] alle otto.
        Lui [scelse>scegliere] il rosso.
        Dove [vai>andare] stasera?
        Ho [rotto>rompere] il vaso.
        Noi [sapremo>sapere] tutto.
        Lei [tacque>tacere] a lungo.
    """,
    ("nl", "common verb"): """
        Het water [kookt>koken] al.
        Daarom [schrijf>schrijven] ik alles op.
        De vogel [vloog>vliegen] over het dak.
        Hij [slaapt>slapen] lang.
        Ik [lees>lezen] de krant.
        Wij [dronken>drinken] koffie.
        Hij [zwemt>zwemmen] graag.
        Ik [geloof>geloven] hem niet.
        Zij [bakte>bakken] een taart.
        Hij [verhuist>verhuizen] morgen.
    """,
    ("sv", "strong or umlaut"): """
        Katten [drack>dricka] all mjölk.
        Fåglarna har [flugit>flyga] söderut.
        Hon lämnade tillbaka [böckerna>bok].
        Hon [sjöng>sjunga] en visa.
        Han [sprang>springa] hem.
        Mina [fötter>fot] är kalla.
        Jag har [sovit>sova] gott.
        Hon borstar [tänderna>tand].
        Han [bjöd>bjuda] på middag.
        Vi [frös>frysa] hela natten.
    """,
}
TAGS = {
    ("de", "second person"): """
        Du [wohnst>Person=2] sehr schön.
        Wem [hilfst>Person=2] du morgen?
        Du [lachst>Person=2] so laut.
        [Kommst>Person=2] du mit?
        Ihr [spielt>Person=2] gut.
        Du [kochst>Person=2] heute.
        Warum [weinst>Person=2] du?
        Du [trägst>Person=2] die Tasche.
        Was [suchst>Person=2] du hier?
        Du [bist>Person=2] mein Freund.
    """,
    ("es", "second person"): """
        Si [quieres>Number=Sing|Person=2], salimos.
        Siempre [lloras>Number=Sing|Person=2] en el cine.
        ¿Dónde [trabajas>Number=Sing|Person=2]?
        [Tienes>Number=Sing|Person=2] mucha suerte.
        Tú [cantas>Number=Sing|Person=2] bien.
        ¿Qué [buscas>Number=Sing|Person=2]?
        No me [entiendes>Number=Sing|Person=2].
        ¿[Conoces>Number=Sing|Person=2] a Marta?
        [Eres>Number=Sing|Person=2] muy amable.
        ¿Cuándo [volvéis>Number=Plur|Person=2]?
    """,
    ("de", "command"): """
        [Gib>Mood=Imp] dem Hund sein Futter.
        [Hol>Mood=Imp] deine Jacke.
        [Mach>Mood=Imp] die Tür zu.
        [Nimm>Mood=Imp] einen Apfel.
        [Lies>Mood=Imp] den Text.
        [Bring>Mood=Imp] mir ein Glas Wasser.
        [Schreib>Mood=Imp] deinen Namen auf das Blatt.
        [Wasch>Mood=Imp] dir die Hände!
        [Öffne>Mood=Imp] das Fenster.
        [Hilf>Mood=Imp] mir bitte.
    """,
    ("fr", "command"): """
        [Souligne>Mood=Imp] le titre en rouge.
        [Ferme>Mood=Imp] les volets ce soir.
        [Prends>Mood=Imp] ton manteau.
        [Écoute>Mood=Imp] ta mère.
        [Ouvrez>Mood=Imp] le livre.
        [Range>Mood=Imp] ta chambre !
        [Finis>Mood=Imp] tes devoirs.
        [Coupe>Mood=Imp] le pain.
        [Ajoutez>Mood=Imp] le sucre.
        [Lave>Mood=Imp] les légumes.
    """,
}
WORDS = {
    ("es", "clitics"): """
        Preferimos [sentarnos>sentar+nos] al fondo.
        Pasó la tarde [leyéndolo>leyendo+lo].
        Es difícil [explicárselo>explicar+se+lo] a un niño.
        Quiero [regalártelo>regalar+te+lo].
        Sigue [mirándome>mirando+me].
        Hay que [lavarlas>lavar+las] bien.
        Voy a [ducharme>duchar+me].
        Estaba [peinándose>peinando+se].
        Debes [devolvérmela>devolver+me+la].
        Vino a [despertaros>despertar+os].
    """,
    ("es", "command with clitics"): """
        [Dime>Di+me] cuándo llegas.
        [Siéntate>Sienta+te] junto a la ventana.
        [Dámelo>Da+me+lo] antes de salir.
        [Llámame>Llama+me] mañana.
        [Hazlo>Haz+lo] ya.
        [Cómpralo>Compra+lo] hoy.
        [Escríbenos>Escribe+nos] pronto.
        [Ponlo>Pon+lo] en la mesa.
        [Tráemela>Trae+me+la] luego.
        [Lávate>Lava+te] las manos.
    """,
    ("fr", "hyphen"): """
        [Donne-moi>Donne+-moi] ton adresse.
        [Dis-lui>Dis+-lui] de rentrer.
        Pourquoi [mange-t-on>mange+-t-on] si tard ?
        [Lève-toi>Lève+-toi] vite.
        [Prends-le>Prends+-le].
        [Écris-leur>Écris+-leur] demain.
        [Viens-tu>Viens+-tu] ce soir ?
        [Allons-y>Allons+-y].
        [Chante-t-elle>Chante+-t-elle] bien ?
        [Range-les>Range+-les] ici.
    """,
    ("pt", "inner clitic"): """
        A escola [enviar-te-á>enviará+te] as notas.
        O avô [contar-lhe-ia>contaria+lhe] uma história.
        Nós [ajudar-vos-emos>ajudaremos+vos] amanhã.
        Eles [vender-nos-ão>venderão+nos] a casa.
        Eu [escrever-te-ei>escreverei+te] logo.
        A loja [abrir-se-á>abrirá+se] cedo.
        Ela [pagar-me-ia>pagaria+me] o jantar.
        Eles [mostrar-lhes-iam>mostrariam+lhes] o mapa.
        Tu [dar-me-ás>darás+me] razão.
        Eu [pedir-lhe-ei>pedirei+lhe] ajuda.
    """,
    ("de", "contraction"): """
        Der Schlüssel steckt [unterm>unter+dem] Blumentopf.
        Wir fahren [durchs>durch+das] Dorf.
        Er steht [vorm>vor+dem] Haus.
        Wir laufen [übers>über+das] Feld.
        Das Rad steht [hinterm>hinter+dem] Schuppen.
        Es geht [ums>um+das] Geld.
        Danke [fürs>für+das] Essen.
        Er kriecht [unters>unter+das] Bett.
        Die Lampe hängt [überm>über+dem] Sofa.
        Sie steigt [aufs>auf+das] Dach.
    """,
    ("de", "no contraction"): """
        Der [Darm>Darm] ist lang.
        Es war [teils>teils] sonnig.
        Das Rohr misst 37 [mm>mm].
        Der [Schirm>Schirm] ist nass.
        Er kommt [abends>abends] heim.
    """,
    ("de", "inclusive"): """
        Die Schule sucht neue [Lehrer:innen>Lehrer:innen].
        Im Hörsaal sitzen hundert [Student*innen>Student*innen].
        Die [Ärzt:innen>Ärzt:innen] streiken.
        Wir suchen [Fahrer*innen>Fahrer*innen].
        Liebe [Kolleg_innen>Kolleg_innen], danke.
        Die [Bürger:innen>Bürger:innen] wählen.
        Unsere [Kund*innen>Kund*innen] warten.
        Ein [Mieter:in>Mieter:in] zahlt.
        Die [Autor:innen>Autor:innen] lesen.
        Alle [Schüler*innen>Schüler*innen] kamen.
    """,
    ("zh", "Traditional"): """
        他們關心[經濟發展>經濟+發展]。
        孩子[喜歡學習>喜歡+學習]音樂。
        火車[已經離開>已經+離開]了。
        [醫生檢查>醫生+檢查]了病人。
        他們[討論問題>討論+問題]。
        政府[決定減少>決定+減少]開支。
        [學生閱讀>學生+閱讀]小說。
        我們[保護環境>保護+環境]。
        公司[購買設備>購買+設備]。
        她[參觀廣場>參觀+廣場]。
    """,
}
SENTENCES = {
    ("de", "year"): """
        Der Verein entstand 2008. ‖ Er hat hundert Mitglieder.
        Der Umbau begann 1994. ‖ Viele Mieter zogen aus.
        Die Ausstellung öffnet am 12.04.2028. ‖ Danach reist sie weiter.
        Er starb 1871. ‖ Sein Sohn erbte alles.
        Das Haus stammt von 1650. ‖ Heute ist es ein Museum.
        Wir heirateten 2015. ‖ Anna kam später.
        Die Frist läuft bis 1.3.2026. ‖ Bitte antworten Sie vorher.
        Der Krieg endete 1945. ‖ Berlin lag in Trümmern.
        Es begann im Mai 1999. ‖ Niemand ahnte es.
        Die Brücke steht seit 1902. ‖ Autos dürfen nicht darauf.
    """,
    ("de", "ordinal"): """
        Er kam am 3. Mai nach Hause.
        Im 19. Jahrhundert wuchs die Stadt.
        Sie wohnt im 4. Stock.
        Er feierte seinen 80. Geburtstag.
        Das Tor fiel in der 12. Minute.
        Sie belegte den 2. Platz.
        Am 24. Dezember schneite es.
        Er geht in die 7. Klasse.
        Das steht im 5. Kapitel.
        Es war der 1. Januar.
    """,
    ("de", "number before a noun"): """
        Er lief die Strecke in 9,54 Sekunden.
        Das Land umfasst 7.000.000 Quadratkilometer.
        Die Gäste blieben 8,23 Tage.
        Der Wald wuchs auf 208,4 Hektar.
        Sie fuhr 1.148.186 Kilometer weit.
    """,
    ("ru", "letter"): """
        В моркови много витамина А. ‖ Дети любят её.
        Театр сгорел в 1853 г. ‖ Он был деревянным.
        Это было в XIX в. ‖ Тогда всё было иначе.
        У нас есть план Б. ‖ Мы готовы.
        Длина моста 300 м. ‖ Его строили долго.
        Он купил хлеб, молоко и т. д. ‖ Потом он ушёл.
        Билет стоит 500 руб. ‖ Это дорого.
        Она родилась в 1980 г. ‖ Семья жила в Туле.
        Выберите вариант А. ‖ Затем нажмите кнопку.
        Мы ждали 20 мин. ‖ Автобус не пришёл.
    """,
    ("ru", "small letter"): """
        Доклад прочёл зам. директора.
        Запишите рег. данные машины.
        Она работает зав. отделом.
        Это гос. учреждение.
        Нужна доп. информация.
        Он ст. научный сотрудник.
        Укажите эл. адрес.
        Пришёл ген. директор.
        Дом продан за 5 млн. рублей.
        Это мед. справка.
    """,
    ("ru", "section"): """
        3. Покупатель проверяет товар.
        7.2. Ключи выдаются утром.
        4. Стороны подписывают акт.
        5.1. Договор вступает в силу.
        12. Споры решает суд.
    """,
    ("zh", "exclamation"): """
        注意！‖地上很滑。
        快跑！‖狗追来了。
        太好了！‖我们赢了。
        别动！‖警察来了。
        真漂亮！‖这是谁画的？
        救命！‖有人落水了。
        加油！‖你一定能成功。
        谢谢！‖我很喜欢这本书。
        你好！‖我是新来的学生。
        下雨了！‖大家快回家。
    """,
}
CHUNKS = {
    ("ja", "object"): """
        [兄]が[車]を洗った。
        [彼]は[新聞]を買う。
        [母]が[料理]を作る。
        [犬]が[水]を飲んだ。
        [学生]は[手紙]を書いた。
    """,
    ("sv", "phrase"): """
        [Mina vänner] väntar.
        [Hon] arbetar på [ett gammalt sjukhus].
        [Hennes bror] sover.
        [Vi] åker till [en liten stad].
        [Din hund] skäller.
    """,
    ("nl", "name or number"): """
        [Sanne] danst.
        [Zij] studeren in [Leiden].
        [Vijf mannen] wachten.
        [Peter] werkt in [Gent].
        [Twee honden] blaffen.
    """,
}
