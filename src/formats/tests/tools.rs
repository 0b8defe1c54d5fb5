use super::*;

pub const WEBANNO: &str = "#FORMAT=WebAnno TSV 3.3\n\
    #T_SP=webanno.custom.Quote|\n\
    #T_SP=de.tudarmstadt.ukp.dkpro.core.api.lexmorph.type.pos.POS|PosValue|coarseValue\n\
    #T_RL=de.tudarmstadt.ukp.dkpro.core.api.syntax.type.dependency.Dependency|DependencyType|flavor|BT_POS\n\n\n\
    #Text=🔥 a_b runs\n\
    1-1\t0-2\t🔥\t_\t*\tSYM\tobj|dep\tenhanced|basic\t1-2|1-3[1_2]\t\n\
    1-2\t3-6\ta\\_b\t*\tNN[1]|VB[2]\tNOUN[1]|NOUN[2]\t_\t_\t_\t\n\
    1-2.1\t3-4\ta\t_\tDT\tDET\t_\t_\t_\t\n\
    1-3\t7-11\truns\t_\tVBZ\tVERB\troot\tbasic\t1-3\t\n";

pub const XMI: &str = r#"<?xml version="1.1" encoding="UTF-8"?>
<xmi:XMI xmlns:xmi="http://www.omg.org/XMI" xmlns:cas="http:///uima/cas.ecore"
 xmlns:s="http:///de/tudarmstadt/ukp/dkpro/core/api/segmentation/type.ecore"
 xmlns:pos="http:///de/tudarmstadt/ukp/dkpro/core/api/lexmorph/type/pos.ecore"
 xmlns:d="http:///de/tudarmstadt/ukp/dkpro/core/api/syntax/type/dependency.ecore">
<s:Sentence xmi:id="2" sofa="1" begin="0" end="11"/>
<s:Token xmi:id="5" sofa="1" begin="7" end="11"/>
<s:Token xmi:id="3" sofa="1" begin="0" end="2"/>
<s:Token xmi:id="4" sofa="1" begin="3" end="6"/>
<pos:POS xmi:id="6" sofa="1" begin="0" end="2" coarseValue="SYM"/>
<pos:POS_NOUN xmi:id="7" sofa="1" begin="3" end="6" coarseValue="NOUN"/>
<pos:POS xmi:id="8" sofa="1" begin="7" end="11" coarseValue="VERB" PosValue="VBZ"/>
<d:Dependency xmi:id="9" Governor="4" Dependent="3" DependencyType="obj" flavor="enhanced"/>
<d:Dependency xmi:id="10" Governor="5" Dependent="3" DependencyType="dep" flavor="basic"/>
<d:ROOT xmi:id="11" Governor="5" Dependent="5" DependencyType="root"/>
<cas:Sofa xmi:id="1" sofaID="_InitialView" sofaString="&#128293; a_b runs"/>
</xmi:XMI>"#;

#[test]
fn webanno_and_xmi_give_tags_and_basic_arcs_past_an_emoji() {
    let expected = ["🔥/SYM>3:dep a_b/NOUN runs/VERB+VBZ>0:root"];
    assert_eq!(show(&read_alone("a.tsv", WEBANNO)), expected);
    assert_eq!(show(&read_alone("a.xmi", XMI)), expected);
    let import = open(&[("a.tsv", WEBANNO), ("b.xmi", XMI)]);
    assert_says(&warnings(&import), "a.tsv, line 9: a token has several labels");
}

#[test]
fn a_custom_layer_stands_in_for_parts_of_speech() {
    let tsv = "#FORMAT=WebAnno TSV 3.2\n#T_SP=webanno.custom.Mood|kind\n\n1-1\t0-2\tso\tsad[1]\n";
    assert_eq!(show(&read_alone("a.tsv", tsv)), ["so/sad"]);
    let xmi =
        XMI.replace("api/lexmorph/type/pos.ecore", "custom.ecore").replace(" PosValue=\"VBZ\"", "");
    assert_eq!(show(&read_alone("a.xmi", &xmi)), ["🔥/SYM>3:dep a_b/_ runs/VERB>0:root"]);
}

#[test]
fn other_conll_dialects_give_the_same_tree() {
    let dialects = [
        "1 go _ V _ _ 0 root _ _\n2  on _ P _ _ 1 prt _ _",
        "1\tgo\t_\tV\t_\t_\t0\troot\n2\ton\t_\tP\t_\t_\t1\tprt\n",
        "1\tgo\t_\t_\tV\t_\t_\t_\t0\t_\troot\t_\tY\tgo.01\t_\n2\ton\t_\t_\tP\t_\t_\t_\t1\t_\tprt\t_\t_\t_\tA1\n",
        "# global.columns = ID FORM HEAD DEPREL UPOS MWE\n1\tgo\t0\troot\tV\t*\n2\ton\t1\tprt\tP\t*\n",
    ];
    for text in dialects {
        assert_eq!(show(&read_alone("t.conll", text)), ["go/V>0:root on/P>1:prt"], "{text}");
    }
}

#[test]
fn an_inception_project_gives_its_users_and_nothing_else() {
    let tree = |tag: &str| conllu(&[("1", &format!("go/{tag}"))]);
    let nested = zip_of(&[("bo.xmi", XMI.as_bytes()), ("TypeSystem.xml", b"<types/>")]);
    let zip = zip_of(&[
        ("exportedproject.json", b"{}"),
        ("source/one.txt", b"go"),
        ("annotation/one/ann.conllu", tree("VERB").as_bytes()),
        ("annotation/one/bo.conllu", tree("NOUN").as_bytes()),
        ("annotation/one/INITIAL_CAS.conllu", tree("X").as_bytes()),
        ("annotation/two/ann.tsv", WEBANNO.as_bytes()),
        ("annotation/two/webanno123export.zip", &nested),
        ("annotation_ser/one/ann.ser", b"\xAC\xED"),
        ("curation/one/CURATION_USER.conllu", tree("X").as_bytes()),
    ]);
    let corpus = try_import(&[Source::new("p.zip", zip)]).unwrap().corpus;
    assert_eq!(corpus.annotators, ["ann", "bo"]);
    assert_eq!(show(&corpus)[0], "go/VERB/NOUN");
    assert_eq!(corpus.sentences[1].annotations.len(), 2);
}

#[test]
fn arborator_exports_give_their_users_and_nothing_else() {
    let tree = conllu(&[("1", "go/VERB")]);
    let users = ["ann", "last", "validated", "base_tree", "bo"];
    let names = users.map(|user| format!("{user}/sample.conllu"));
    let zip = zip_of(&names.each_ref().map(|name| (name.as_str(), tree.as_bytes())));
    let one_file = users.map(|user| format!("# user_id = {user}\n{tree}")).concat();
    for source in [Source::new("dump.zip", zip), Source::new("sample.conllu", one_file)] {
        let corpus = try_import(&[source]).unwrap().corpus;
        assert_eq!(corpus.annotators, ["ann", "bo"]);
        assert_eq!(show(&corpus), ["go/VERB/VERB"]);
    }
}

#[test]
fn archives_that_cannot_serve_are_refused_with_the_reason() {
    let small = zip_of(&[("a.tsv", b"a\tX\tX\n")]);
    let deep = (0..3).fold(small.clone(), |inner, _| zip_of(&[("inner.zip", &inner)]));
    let mut huge = small.clone();
    let directory = memchr::memmem::find(&huge, b"PK\x01\x02").unwrap();
    huge[directory + 24..][..4].copy_from_slice(&(3u32 << 30).to_le_bytes());
    let cases = [
        (zip_of(&[("annotation_ser/d.txt/ann.ser", b"\xAC\xED")]), "Export it again"),
        (deep, "nest more than 3 deep"),
        (huge, "unpacks to more than 1024 MB"),
        (small[..small.len() / 2].to_vec(), "the archive cannot be read"),
    ];
    for (bytes, reason) in cases {
        let message = try_import(&[Source::new("p.zip", bytes)]).unwrap_err().to_string();
        assert!(message.starts_with("p.zip"), "{message}");
        assert_says(&message, reason);
    }
}

#[test]
fn a_workbook_may_have_a_sheet_for_each_annotator() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().set_name("Guide").unwrap().write(0, 0, "Tag every word").unwrap();
    for (name, tag) in [("Ann", "NUM"), ("Bo", "NOUN")] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.write(0, 1, "Round one").unwrap().write_row(2, 1, ["Word", "Tag"]).unwrap();
        sheet.write(3, 1, 1984).unwrap().write(3, 2, tag).unwrap();
        sheet.write_row(6, 1, ["=A1", "X"]).unwrap();
    }
    let import = try_import(&[Source::new("t.xlsx", workbook.save_to_buffer().unwrap())]).unwrap();
    assert_eq!(import.corpus.annotators, ["Ann", "Bo"]);
    assert_eq!(show(&import.corpus), ["1984/NUM/NOUN", "=A1/X/X"]);
    assert_says(&warnings(&import), "sheet “Guide” was skipped");
}

#[test]
fn a_folder_is_loaded_in_order_and_without_its_clutter() {
    let folder = tempfile::tempdir().unwrap();
    let names = ["b/1.tsv", "a/2.tsv", "a/.DS_Store", "README.txt", "a/~$2.xlsx"];
    put_files(folder.path(), &names.map(|name| (name, name)));
    let loaded = load(&[folder.path().to_owned()]).unwrap();
    assert_eq!(loaded.iter().map(|it| &it.bytes[..]).collect::<Vec<_>>(), [b"a/2.tsv", b"b/1.tsv"]);
    let large = folder.path().join("large.tsv");
    std::fs::File::create(&large).unwrap().set_len(base::limits::MAX_FILE_BYTES + 1).unwrap();
    assert_says(&load(&[large]).unwrap_err().to_string(), "larger than 1024 MB");
}
