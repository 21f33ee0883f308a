use super::*;

/// The stored form of the layout in `text`.
fn stored(text: &str) -> String {
    Layout::parse(text).unwrap().to_text()
}

#[test]
fn a_table_reads_the_same_however_it_was_typed_and_reads_back_unchanged() {
    let clean = stored(
        "channel,x,y,gain,delay,kind\n\
         1,0,2,-1.5,0.25,speaker\n\
         4,-2,0,0,0,speaker\n\
         2,2,0,0,0,subwoofer\n",
    );
    assert!(clean.contains("\n1,0,2,0,-1,speaker,-1.5,0.25,"), "{clean}");
    assert!(clean.contains("\n4,-2,0,1,0,speaker,"), "{clean}");
    let typed = "Our hall;;\n\n\
        Kind;Delay (s);AZIMUTH [°];Distance (cm);Gain dB;Channel\n\
        ;0,00025;0;200;−1,5;1\n\
        ;;;;;\n\
        Sub;;-90°;2 m;;2\n\
        ;;90;200;;4\n";
    assert_eq!(stored(typed), clean);
    assert_eq!(stored(&clean), clean);
}

#[test]
fn units_names_and_digits_may_be_written_in_other_ways() {
    let variants = [
        "x;y\n[cm];mm\n150;2000\n-100;0\n",
        "x,y\n-,-\n1.5,2\n-1,0\n",
        "#,X in cm,Y/m\n1,150,2\n2,-100,0\n",
        "name,x,y\n#1,1.5,2\n# a remark, with a comma\n#2,-1,0\n",
        "ｘ\tｙ\n１．５\t２\n#0\t3\n－１\t０\n",
    ];
    for text in variants {
        assert_eq!(stored(text), stored("x,y\n1.5,2\n-1,0\n"), "{text}");
    }
    let sfs = "1,0,0,-1,0,0,1\n0,1,0,0,-1,0,1\n";
    assert_eq!(stored(&sfs.replace('1', "１").replace('0', "０")), stored(sfs));
    let iem = r#"{"LoudspeakerLayout": {"Loudspeakers": [{"Azimuth": 90, "Radius": 2}, {"Azimuth": 0, "IsImaginary": true}]}}"#;
    assert_eq!(stored(&iem.to_lowercase().replace("true", "1")), stored(iem));
}

#[test]
fn speakers_in_a_row_face_square_to_it() {
    assert_eq!(stored("x,y\n-1,2\n0,2\n1,2\n2,2\n").matches(",0,-1,speaker,0,0,1\n").count(), 4);
}

#[test]
fn asdf_is_turned_to_tierces_axes() {
    let setup = r#"<asdf><reproduction_setup><skip number="2"/>
        <loudspeaker weight="0.1" delay="0.003"><position x="2" y="1"/><orientation azimuth="-90"/></loudspeaker>
        <circular_array number="4"><first><position x="1" y="0"/><orientation azimuth="180"/></first></circular_array>
        </reproduction_setup></asdf>"#;
    let table = stored(setup);
    assert!(table.contains("\n3,-1,2,1,0,speaker,-20,3,"), "{table}");
    assert!(table.contains("\n5,-1,0,1,0,speaker,0,0,"), "{table}");
}

#[test]
fn a_mistake_names_its_line_and_cause() {
    let mistakes = [
        ("x,y\n1,2\n\n1,two\n", "line 4: y is \"two\""),
        ("x,y\n1,5,2,5\n", "line 2: it has more cells"),
        ("x,y\n1500,0\n", "in metres"),
        ("channel,x,y\n1,0,1\n1,1,0\n", "channel 1 has two"),
        ("channel,x,y\n1e9,0,1\n", "at most 1024"),
        ("<asdf><scene_setup/></asdf>", "it is a scene"),
        (
            "<asdf><reproduction_setup>\n<circular_array number=\"999999999\"/></reproduction_setup></asdf>",
            "line 2: number",
        ),
        ("n/a,0,0,-1,0,0,1\n0,1,0,0,-1,0,1\n", "line 1: x is"),
        ("1,0,0,-1,0,0\n0,1,0,0,-1,0,1\n", "line 1: it has 6 cells"),
        ("x,y\n1,2\n#REF!,2\n", "line 3: x is \"#REF!\""),
        ("x,y,X (cm)\n1,2,3\n", "line 1: there are two columns for x"),
        ("x,y,delay (samples)\n1,2,3\n", "line 1: the unit of \"delay (samples)\""),
        ("x,y\nm,yards\n1,2\n", "line 2: the unit of y"),
        ("x (mm),y (mm)\n\"1,250\",0\n", "line 2: x is \"1,250\", where the mark"),
        ("x (mm);y (mm)\n1.250;0,5\n", "line 2: x is \"1.250\", where the mark"),
        ("x,y,name\n1,2,\"left\n3,4,right\n", "line 2: a quotation mark"),
        ("x,y,nx\n1,2,1\n", "line 2: facing_x and facing_y"),
        (&"<a b='/>'><!-- </a> -->".repeat(50_000), "nested more than 32"),
        ("{}", "not an IEM"),
        ("", "not a speaker layout"),
    ];
    for (text, cause) in mistakes {
        let message = Layout::parse(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
