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

/// Each speaker's channel from 1 and its place, to a centimetre, at a radius of 1.
fn places(text: &str) -> Vec<(usize, [f64; 2])> {
    let speakers = Layout::parse(text).unwrap().speakers(1.0);
    let rounded = |metres: f64| (100.0 * metres).round() / 100.0;
    speakers
        .iter()
        .map(|it| (it.channel + 1, [it.position_m.x, it.position_m.y].map(rounded)))
        .collect()
}

#[test]
fn columns_may_be_parted_by_spaces_and_have_short_headings_or_none() {
    let clean = stored("x,y\n0,2\n-2,0\n");
    for text in [
        "x  y z\n 0  2 0\n-2 0 0\n",
        "name x (cm) y\n\"front one\" 0 2 m\nleft -200 0\n",
        "az,el,r\n0,0,2\n90,0,2\n",
        "# az el r\n0 0 2\n90 0 2\n",
        "# x y\n1 0 2\n# the left one\n2 -2 0\n",
        "0 2,0\n-2 0\n",
        "Our own hall\n0;2\n-2;0\n",
        "0, 2, 1.6\n-2, 0, 1.6\n",
    ] {
        assert_eq!(stored(text), clean, "{text}");
    }
    assert!(
        Layout::parse("0 2\n-2 0").unwrap().notes()[0].contains("taken for x (to the right) and y")
    );
    assert!(Layout::parse("phi rho\n0 2\n30 2").is_err());
    assert_eq!(Layout::parse("az el\n90 0").unwrap().speakers(3.0)[0].position_m.x, -3.0);
}

#[test]
fn only_the_ring_of_a_dome_plays_wherever_its_heights_are_measured_from() {
    let ring = [(1, [0.0, 2.0]), (2, [-2.0, 0.0]), (3, [0.0, -2.0]), (4, [2.0, 0.0])];
    for level in [0.0, 1.2, 2.8] {
        let rows =
            ring.map(|(channel, [x, y])| format!("{x},{y},{}\n", level + 0.03 * channel as f64));
        let upper = [[1, 1], [-1, 1], [1, -1], [-1, -1], [0, 0]]
            .map(|[x, y]| format!("{x},{y},{}\n", level + 1.5));
        let text = format!("x,y,z\n{}{}", rows.concat(), upper.concat());
        assert_eq!(places(&text), ring, "{level}");
        assert!(Layout::parse(&text).unwrap().notes()[0].contains("5 speakers above or below"));
    }
    let close_levels =
        [0.0, 0.25, 0.5].map(|z| ring.map(|(_, [x, y])| format!("{x},{y},{z}\n")).concat());
    assert_eq!(places(&format!("x,y,z\n{}", close_levels.concat())), ring);
    for degrees in [0, 9, 20] {
        let rows =
            [0, 90, 180, 270].map(|azimuth| format!("{azimuth},{},2\n", degrees + azimuth / 90));
        let dome = if degrees == 9 { "" } else { "45,45,2\n0,90,2\n" };
        assert_eq!(places(&format!("azimuth,elevation,distance\n{}{dome}", rows.concat())), ring);
    }
    let with_subwoofer = "x,y,z,kind\n0,2,3,\n2,0,3,\n1,1,0,sub\n";
    assert_eq!(places(with_subwoofer).len(), 3);
    assert_eq!(places("1,0,0,-1,0,0,1\n0,1,0,0,-1,0,1\n0,0,1,0,0,-1,1\n").len(), 2);
}

#[test]
fn a_doctype_is_passed_over_and_never_expanded() {
    let setup = |x: &str| {
        format!(
            r#"<asdf><reproduction_setup><loudspeaker><position x="{x}" y="0"/></loudspeaker></reproduction_setup></asdf>"#
        )
    };
    let doctype =
        "\n<?xml version='1.0'?>\n<!DOCTYPE asdf [\n<!-- it's > --><!ENTITY far '9>'>\n]>\n";
    assert_eq!(places(&(doctype.to_owned() + &setup("1"))), [(1, [0.0, 1.0])]);
    assert!(Layout::parse(&(doctype.to_owned() + &setup("&far;"))).is_err());
    let error = Layout::parse(&(doctype.to_owned() + &setup("two"))).unwrap_err();
    assert!(error.to_string().starts_with("line 6: "), "{error}");
}

#[test]
fn other_renderers_files_are_turned_to_tierces_axes_and_channels() {
    let spatgris_3 = include_str!("../../../tests/fixtures/layout-spatgris.xml");
    let spatgris_2 = r#"<SpeakerSetup><Ring><Speaker OutputPatch="1" Azimuth="270"/><Speaker OutputPatch="2" Azimuth="0"/>
        <Speaker OutputPatch="3" Azimuth="0" Zenith="50"/><Speaker OutputPatch="4" Azimuth="90" DirectOut="1"/></Ring></SpeakerSetup>"#;
    let spatgris_4 = r#"<SPEAKER_SETUP SPAT_MODE="Cube"><SPEAKER_GROUP CARTESIAN_POSITION="(0, 0.5, 0)">
        <SPEAKER SPEAKER_PATCH_ID="1" CARTESIAN_POSITION="(-1, -0.5, 0)"/><SPEAKER SPEAKER_PATCH_ID="2" CARTESIAN_POSITION="(0, 0.5, 0)"/>
        <SPEAKER SPEAKER_PATCH_ID="3" CARTESIAN_POSITION="(0, 0, 1)"/>
        <SPEAKER SPEAKER_PATCH_ID="4" CARTESIAN_POSITION="(1, -0.5, 0)" DIRECT_OUT_ONLY="1"/></SPEAKER_GROUP></SPEAKER_SETUP>"#;
    for text in [spatgris_2, spatgris_3, spatgris_4] {
        assert_eq!(places(text), [(1, [-1.0, 0.0]), (2, [0.0, 1.0]), (4, [1.0, 0.0])], "{text}");
        assert!(Layout::parse(text).unwrap().speakers(1.0)[2].subwoofer);
    }
    let wonder = include_str!("../../../tests/fixtures/layout-wonder.xml");
    assert_eq!(
        places(wonder),
        [(1, [-0.5, 2.0]), (2, [0.0, 2.0]), (3, [0.5, 2.0]), (4, [2.0, 0.0])]
    );
    let ebu = include_str!("../../../tests/fixtures/layout-ebu.yaml");
    assert_eq!(places(ebu), [(1, [-2.0, 0.0]), (3, [0.0, 1.0]), (5, [3.0, 0.0])]);
    assert!(stored(ebu).contains("\n1,-2,0,1,0,speaker,-20,") && stored(ebu).contains("subwoofer"));
    for hostile in
        ["- ".repeat(100_000) + "channel: 0", "- &a {channel: 0, names: M+000}\n- *a".into()]
    {
        assert!(Layout::parse(&hostile).is_err());
    }
}
