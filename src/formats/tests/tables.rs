use super::*;

const EXPECTED: [&str; 2] = ["we/PRON/PRON gave/VERB/VERB up/PRT/ADP", "ok/X/ADJ"];

#[test]
fn one_table_reads_alike_in_all_its_guises() {
    let guises = [
        "tweet,user,word,ann,bo,final\n1,jo,we,PRON,PRON,X\n1,jo,gave,VERB,VERB,X\n1,jo,up,PRT,ADP,X\n\
         2,al,ok,X,ADJ,X\n",
        "word,gold,Sid\nwe,PRON,PRON\ngave,VERB,VERB\nup,PRT,ADP\n\nok,X,ADJ\n",
        "we\tPRON\tPRON\ngave\tVERB\tVERB\nup\tPRT\tADP\n\nok\tX\tADJ\n",
        "we\tPRON\tPRON\t\rgave\tVERB\tVERB\t\rup\tPRT\tADP\t\r\t\t\t\rok\tX\tADJ\t",
        "we  PRON PRON\ngave VERB VERB\nup  PRT  ADP\n\n\nok X ADJ\n",
        "we, PRON, PRON\ngave, VERB, VERB\nup, PRT, ADP\n,,\nok, X, ADJ\n",
        "sep=;\nWort;Anna;Ben\nwe;PRON;PRON\ngave;VERB;VERB\nup;PRT;ADP\n\nok;X;ADJ\n",
        "Sana\tAnna\tBen\nwe\tPRON\tPRON\ngave\tVERB\tVERB\nup\tPRT\tADP\n\nok\tX\tADJ\n",
        "word\tA\tB\nwe\tPRON\tPRON\ngave\tVERB\tVERB\nup\tPRT\tADP\nword\tA\tB\nok\tX\tADJ\n",
        "# a remark\n1\twe\tPRON\tPRON\n2\tgave\tVERB\tVERB\n3\tup\tPRT\tADP\n1\tok\tX\tADJ\n",
        "t1\twe\tPRON\tPRON\nt1\tgave\tVERB\tVERB\nt1\tup\tPRT\tADP\nt2\tok\tX\tADJ\n",
        "\"we\"\t\"PRON\"\t\"PRON\"\n\"gave\"\t\"VERB\"\t\"VERB\"\nup\tPRT\tADP\n\nok\tX\tADJ\n",
        ",sent_id,token,lemma,pos_a,pos_b,comment\n0,7,we,we,PRON,PRON,\n\
         1,7,gave,give,VERB,VERB,\"see, for one,\nthe guide\"\n2,7,up,up,PRT,ADP,\n3,9,ok,ok,X,ADJ,\n",
        "Sentence #,Word,Anna,Ben\nSentence: 1,we,PRON,PRON\n,gave,VERB,VERB\n,up,PRT,ADP\n\
         Sentence: 2,ok,X,ADJ\n",
        "a,b,token,sentence,position\nPRT,ADP,up,1,3\nX,ADJ,ok,2,1\nPRON,PRON,we,1,1\n\
         VERB,VERB,gave,1,2\n",
        "sentence,token,worker,label,seconds\n1,we,x,PRON,3\n1,we,y,PRON,4\n1,gave,x,VERB,2\n\
         1,gave,y,VERB,9\n1,up,x,PRT,1\n1,up,y,ADP,1\n2,ok,y,ADJ,1\n2,ok,x,X,5\n",
        "1,1,we,x,PRON\n1,2,gave,x,VERB\n1,3,up,x,PRT\n2,1,ok,x,X\n1,3,up,y,ADP\n1,1,we,y,PRON\n\
         1,2,gave,y,VERB\n2,1,ok,y,ADJ\n",
        r#"{"tokens": ["we", "gave", "up"], "a": ["PRON", "VERB", "PRT"], "b": ["PRON", "VERB", "ADP"]}
           {"tokens": ["ok"], "a": ["X"], "b": ["ADJ"]}"#,
        r#"{"data": [{"words": ["we", "gave", "up"],
           "tags": {"z": ["PRON", "VERB", "PRT"], "a": ["PRON", "VERB", "ADP"]}},
           {"words": ["ok"], "tags": {"z": ["X"], "a": ["ADJ"]}}]}"#,
        r#"[{"id": 1, "annotator": "x", "tokens": [["we", "PRON"], ["gave", "VERB"], ["up", "PRT"]]},
           {"id": 2, "annotator": "x", "tokens": [{"text": "ok", "pos": "X", "lemma": "ok"}]},
           {"id": 2, "annotator": "y", "tokens": ["ok"], "labels": ["ADJ"]},
           {"id": 1, "annotator": "y", "text": "we gave up", "tags": ["PRON", "VERB", "ADP"]}]"#,
        r#"{"tokens": ["we", "gave", "up"], "tags": [["PRON", "PRON"], ["VERB", "VERB"], ["PRT", "ADP"]]}
           {"tokens": ["ok"], "tags": [["X", "ADJ"]]}"#,
        r#"[{"sentence": 1, "token": "we", "a": "PRON", "b": "PRON"},
           {"sentence": 1, "token": "gave", "b": "VERB", "a": "VERB"},
           {"sentence": 1, "token": "up", "a": "PRT", "b": "ADP"},
           {"sentence": 2, "token": "ok", "a": "X", "b": "ADJ"}]"#,
    ];
    assert_all_show(&guises, &EXPECTED);
}

#[test]
fn every_encoding_gives_the_same_tokens_and_a_guess_is_told() {
    let text = "café\tNOUN\tNOUN\nfermé\tADJ\tVERB\n";
    let wide = |unit: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
        (mark.to_owned() + text).encode_utf16().flat_map(unit).collect()
    };
    let encoded = [
        (wide(u16::to_le_bytes, "\u{FEFF}"), false),
        (wide(u16::to_be_bytes, "\u{FEFF}"), false),
        (
            format!("\u{FEFF}{text}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            false,
        ),
        (wide(u16::to_le_bytes, ""), true),
        (encoding_rs::WINDOWS_1252.encode(text).0.to_vec(), true),
    ];
    for (bytes, is_guess) in encoded {
        let import = try_import(&[Source::new("t.tsv", bytes)]).unwrap();
        assert_eq!(show(&import.corpus), ["café/NOUN/NOUN fermé/ADJ/VERB"]);
        assert_eq!(
            import.warnings.iter().any(|warning| warning.remedies == [Setting::Encoding]),
            is_guess
        );
    }
}

#[test]
fn damaged_utf8_is_refused_at_its_line() {
    let bytes = ["é\tX\tX\nü\tX\tX\n".as_bytes(), b"\xE9\tX\tX\n"].concat();
    let error = try_import(&[Source::new("t.tsv", bytes)]).unwrap_err();
    assert_says(&error.to_string(), "t.tsv, line 3: this is not valid UTF-8");
}

#[test]
fn awkward_tokens_stay_tokens() {
    let cases = [
        ("word\tNOUN\tVERB\nup\tPRT\tADP\n", "word/NOUN/VERB up/PRT/ADP"),
        ("\",.,.\nhi,X,X\n\",.,.\n,,.,.\nno,X,X\n", "\"/./. hi/X/X \"/./. ,/./. no/X/X"),
        ("\"hi\"\tX\tX\n#\t.\t.\n#tbt\tX\tNOUN\n", "\"hi\"/X/X #/./. #tbt/X/NOUN"),
        ("1\tNUM\tNUM\n2\tNUM\tX\n", "1/NUM/NUM 2/NUM/X"),
        ("[\t.\t.\n{\t.\t.\n_\tX\t.\n", "[/./. {/./. _/X/."),
        ("# # #\n5 CD CD\n", "#/#/# 5/CD/CD"),
        ("I\tO\tO\nO\t!\t!\nA\tD\tN\n", "I/O/O O/!/! A/D/N"),
        ("dogs\t1\t1\nbark\t0\t2\n", "dogs/1/1 bark/0/2"),
        ("New York\tNOUN\tNOUN\nNA\tNA\tX\n", "New York/NOUN/NOUN NA/_/X"),
    ];
    for (text, expected) in cases {
        assert_eq!(show(&open(&[("t.txt", text)]).corpus), [expected], "{text}");
    }
}

#[test]
fn a_malformed_file_is_refused_with_its_line_and_cause() {
    let word = "1\ta\t_\tX\t_\t_\t0\troot\t_\t_\n";
    let long = "a\tX\tX\n".repeat(10_001);
    let word_for = |n: u32| [n / 400, n / 20 % 20, n % 20].map(|it| char::from(b'g' + it as u8));
    let free_text: String =
        (0..6_000).map(|n| format!("w\t{0}\t{0}\n\n", String::from_iter(word_for(n)))).collect();
    let cases = [
        ("a,X,X\n\"b,X,X\nc\",X,X\nd,X,X\n", "line 2: a token or label runs over several lines"),
        ("a\tX\tX\nb\tX\tX\nc\tX\tX\tX\n", "line 3: 3 columns are expected, and this line has 4"),
        (
            "a\tX\tX\nb X X\nc\tX\tX\n",
            "line 2: 3 columns are expected, and this line has 1; spaces",
        ),
        ("a,X,X\n1,000,NUM,NUM\nb,X,X\n", "line 2: 3 columns are expected"),
        ("a\tX\tX\n\tX\tX\n", "line 2: the token is empty"),
        ("a/X b/X c/X d/X\ne/X f\n", "line 2: “f” has no tag"),
        ("Just some words.\nAnd then a good few more.\n", "plain text"),
        (&format!("{word}{word}"), "line 2: token 1 comes where 2 is expected; an empty line"),
        (&format!("{word}\n{word}\n1\tb\t_\tX\n"), "line 5: 10 columns are expected"),
        (&format!("{word}\n{word}\n{}", word.replace('0', "x")), "line 5: the head “x” is not"),
        (
            "{\"tokens\": [\"a\"], \"tags\": [\"X\"]}\n{\"tokens\": [\"a\"\n",
            "line 2: this is not valid JSON",
        ),
        (
            "{\"tokens\": [\"a\", \"b\"], \"tags\": [\"X\"]}\n",
            "line 1: “tags” has 1 labels for 2 tokens",
        ),
        (&long, "line 10001: a sentence has more than 10000 tokens"),
        (&format!("token\ttag1\ttag2\n{free_text}"), "more than 5000 different labels"),
        ("\n \n", "the file is empty"),
        ("a\tX\nb\tX\n", "only one annotator"),
    ];
    for (text, expected) in cases {
        let message = refusal(&[("t.txt", text)]);
        assert_says(&message, "t.txt");
        assert_says(&message, expected);
    }
}

#[test]
fn what_may_be_a_mistake_is_pointed_out() {
    let cases = [
        ("a\tX\tX\nb\tX\tX\nc\tX\n", "line 3: a row is short"),
        ("sentence,word,ann,bo\n1,a,X,X\n#REF!,b,X,X\n", "line 3: the sentence column mixes"),
        ("token\tJJ\tMD\na\tX\tX\n", "line 1 was read as data"),
        ("SANA\tANN\tBO\na\tX\tX\nb\tX\tX\nc\tX\tX\n", "line 1 was read as data"),
        ("a\tNOUN\tNOUN.\n", "they look mistyped: “NOUN.”"),
        ("a\tNOUN\tＮＯＵＮ\n", "“ＮＯＵＮ” as “NOUN”"),
        ("a\tX\tX\nb\tX\t#N/A\n", "line 2: NA, null or the like was read as no label"),
        (
            "sentence,word,ann,bo\n1,a,X,X\n2,b,X,X\n1,c,X,X\n",
            "line 4: a sentence number comes back",
        ),
    ];
    for (text, expected) in cases {
        assert_says(&warnings(&open(&[("t.txt", text)])), expected);
    }
}

#[test]
fn options_overrule_every_guess() {
    let text = "token|x|y\nfoo|bar|NA\n";
    let columns = Some(vec![Holds::Tag, Holds::Token, Holds::Tag]);
    let own = FileOptions { header: Some(false), columns, ..Default::default() };
    let options = ImportOptions {
        every_file: FileOptions { separator: Some('|'), header: Some(true), ..Default::default() },
        files: [("t.txt".to_owned(), own)].into(),
        annotator_names: vec!["Ann".into(), "Ann".into()],
        missing: Some(vec!["y".into()]),
        ..Default::default()
    };
    let corpus = import_with(&sources(&[("t.txt", text)]), options).unwrap().corpus;
    assert_eq!(show(&corpus), ["x/token/_ bar/foo/NA"]);
    assert_eq!(corpus.annotators, ["Ann", "Ann (2)"]);
}

#[test]
fn a_wide_table_holds_trees_and_names_its_annotators() {
    let text = "id,form,ann_head,ann_rel,bo_head,bo_rel\n1,go,0,root,0,root\n2,on,1,prt,1.0,obl\n";
    let corpus = open(&[("t.csv", text)]).corpus;
    assert_eq!(show(&corpus), ["go/_>0:root/_>0:root on/_>1:prt/_>1:obl"]);
    assert_eq!(corpus.annotators, ["ann", "bo"]);
}

#[test]
fn a_column_of_chunks_is_no_annotator() {
    let files = [("a.txt", "go VB B-VP\non RP B-PRT\n"), ("b.txt", "go VB B-VP\non IN B-PP\n")];
    let import = open(&files);
    assert_eq!(show(&import.corpus), ["go/VB/VB on/RP/IN"]);
    assert_eq!(import.corpus.layers_in_use().len(), 2);
    assert_says(&warnings(&import), "the file has one annotator's labels (column 2, column 3)");
    let alone = open(&[("a.txt", &files[0].1.repeat(2))]);
    assert_says(&warnings(&alone), "hardly ever match");
    let training = read_labelled(&sources(&files)[0], &ImportOptions::default()).unwrap();
    assert_eq!(show(&training.corpus), ["go/VB/B-VP on/RP/B-PRT"]);
}

#[test]
fn case_is_mended_unless_annotators_agree_on_the_difference() {
    let typed = "a\tNOUN\tnoun\nb\tNOUN\tNOUN\n";
    assert_eq!(show(&open(&[("t.tsv", typed)]).corpus), ["a/NOUN/NOUN b/NOUN/NOUN"]);
    let meant = "a\tVP\tVP\nb\tVp\tVp\nc\tVp\tVp\nd\tVP\tVP\ne\tVP\tVp\n";
    assert_says(&show(&open(&[("t.tsv", meant)]).corpus)[0], "e/VP/Vp");
    let training = read_labelled(&Source::new("t.tsv", typed), &ImportOptions::default()).unwrap();
    assert_eq!(training.corpus.labels(LayerId::TAG).names(), ["NOUN", "noun"]);
}

#[test]
fn a_map_changes_only_the_files_that_need_it() {
    let map = TagMap::built_in("twitter");
    let options = ImportOptions { map, placeholders: true, ..Default::default() };
    let files = sources(&[
        ("a.tsv", "@jo\t@\nthere\tX\n3.50\t$\nwww.a.b\tZZ\n"),
        ("b.tsv", "@jo\tX\nthere\tDET\n3.50\tNUM\nwww.a.b\tX\n"),
    ]);
    let import = import_with(&files, options).unwrap();
    assert_eq!(show(&import.corpus), ["@USER/X/X there/PRT/DET NUMBER/NUM/NUM URL/ZZ/X"]);
    assert_says(
        &warnings(&import),
        "a.tsv: tags not in the map twitter were kept as they are: “ZZ”",
    );
    let twice = TagMap::read(&Source::new("m.map", "# remark\n#\t.\nNN\tNOUN\nNN\tVERB\n"));
    assert_says(&twice.unwrap_err().to_string(), "m.map, line 4");
}

#[test]
fn the_preview_has_guesses_only_when_there_is_doubt() {
    let files = sources(&[
        ("plain.tsv", "a\tX\tX\n"),
        ("tree.conllu", &conllu(&[("1", "a/X")])),
        ("sheet.csv", "Round two;;\nWord;Ann;Bo\na;X;X\nb;X;X\nc;X;X;X;X\n"),
        ("junk.tsv", "\0\0\0\0"),
    ]);
    let previews = preview(&files, &ImportOptions::default());
    let has_guesses: Vec<_> = previews.iter().map(|it| !it.guesses.is_empty()).collect();
    assert_eq!(has_guesses, [false, false, true, true]);
    assert_eq!(previews[2].rows[..2], [["a", "X", "X"], ["b", "X", "X"]]);
    let columns = previews[2].table.iter().flat_map(|table| &table.reading.columns);
    let meanings: Vec<_> = columns.map(|column| (column.name.as_str(), column.holds)).collect();
    assert_eq!(meanings, [("Word", Holds::Token), ("Ann", Holds::Tag), ("Bo", Holds::Tag)]);
}

#[test]
fn text_to_predict_may_be_raw_or_a_token_to_a_line() {
    let forms = |text: &str| {
        let corpus = read_text(&Source::new("t.txt", text), &Default::default()).unwrap().corpus;
        corpus.sentences.iter().map(|it| it.forms.join("|")).collect::<Vec<_>>()
    };
    assert_eq!(
        forms("@jo_b don't go:) see http://t.co/a1, #tbt 3.50!!🔥\n"),
        ["@jo_b|don't|go|:)|see|http://t.co/a1|,|#tbt|3.50|!!|🔥"]
    );
    assert_eq!(forms("Well, no\nOh, yes\n"), ["Well|,|no", "Oh|,|yes"]);
    assert_eq!(forms("dogs bark\ncats purr\n"), ["dogs|bark", "cats|purr"]);
    assert_eq!(forms("word\n,\n#tbt\n\n1/2\n"), ["word|,|#tbt", "1/2"]);
    assert_eq!(forms("dogs NNS\nbark VBP\n"), ["dogs|bark"]);
    assert_eq!(forms(&conllu(&[("1", "a/_ b/_")])), ["a|b"]);
}
