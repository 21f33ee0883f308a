use super::*;
use crate::text::units::METRES;

#[test]
fn values_are_read_as_people_type_them() {
    let text = "Far Away = −1,5 km # no unit\nX = 25 cm\nfile = \"C:\\new\\a.wav\"\n\
        name = “Bell #2”\nloop = Yes\nrow = [−1, 2.5]";
    let mut fields = Fields::parse(text).unwrap();
    let mut value = |key| fields.require(key).unwrap();
    let error = value("far_away").number(METRES, -9.0..=9.0).unwrap_err().to_string();
    assert_eq!(error, "line 1: Far Away is \"−1,5 km\", but must be a number from -9 to 9 m");
    assert_eq!(value("x").number(METRES, 0.0..=1.0).unwrap(), 0.25);
    assert_eq!(value("file").text().unwrap(), r"C:\new\a.wav");
    assert_eq!(value("name").text().unwrap(), "Bell #2");
    assert!(value("loop").switch().unwrap());
    let row = value("row").row(["a", "b"]).unwrap();
    assert_eq!(row.map(|value| value.number(UNITLESS, -9.0..=9.0).unwrap()), [-1.0, 2.5]);
}

#[test]
fn a_list_takes_units_decimal_commas_and_semicolons() {
    let rows = [
        "[-1.5, 2, 0.25]",
        "[-1.5,2,0.25,] # a, 1,5",
        "[−1,5, 2, 0,25]",
        "[-1,5;2;25 cm]",
        "[\n－１，５,\n2,\n0,25,\n]",
        "[“-1,5”, '2', \"0,25 m\"]",
    ];
    let row = |text: &str| {
        let row = Fields::parse(&format!("a = {text}")).unwrap().require("a").unwrap();
        row.row(["a"; 3]).unwrap().map(|value| value.number(METRES, -9.0..=9.0).unwrap())
    };
    for text in rows {
        assert_eq!(row(text), [-1.5, 2.0, 0.25], "{text}");
    }
    assert_eq!([row("[1,2,3]"), row("[1, 2,3]"), row("[1,2, 3]")], [[1.0, 2.0, 3.0]; 3]);
}

#[test]
fn a_separator_before_three_digits_is_read_only_if_the_file_or_the_range_explains_it() {
    let read_q = |text| Fields::parse(text)?.require("q")?.number(UNITLESS, 1.0..=5000.0);
    for text in ["q = 3,125", "q = 3,125\nr = 0.5", "q = 3.125\nr = 0,5"] {
        assert!(read_q(text).unwrap_err().to_string().contains("may group thousands"), "{text}");
    }
    let unambiguous = ["q = 3.125", "q = 3,125\nr = 0,5", "q = 6,125", "q = 3,125.0", "q = 3_125"];
    assert_eq!(
        unambiguous.map(|text| read_q(text).unwrap()),
        [3.125, 3.125, 6.125, 3125.0, 3125.0]
    );
}

#[test]
fn mistakes_name_their_line() {
    let error = |text| {
        let mut fields = Fields::parse(text)?;
        fields.take_format(1)?;
        fields.allow_only(&["gain"])
    };
    let cases = [
        ("\ngian = 1", "line 2: there is no key named \"gian\"; the nearest are: gain"),
        ("gain = 1\n\nGain = 2", "line 3: Gain is given twice"),
        ("format = 2", "line 1: its format is that of a later version of Tierce"),
    ];
    for (text, message) in cases {
        assert_eq!(error(text).unwrap_err().to_string(), message);
    }
    assert!(error("\n\ngain = [1,").unwrap_err().to_string().starts_with("line 3: "));
}

#[test]
fn any_name_survives_quoting() {
    for name in ["a \"b\" # c", "back\\slash", "two\nlines", "−é”", "\\u0041", "", "a = b"] {
        let mut fields = Fields::parse(&format!("name = {}", quoted(name))).unwrap();
        assert_eq!(fields.require("name").unwrap().text().unwrap(), name);
    }
}

/// The expected values are those of the TOML specification.
#[test]
fn strict_toml_means_what_it_says_even_beside_a_line_that_is_not_strict() {
    for other_line in ["", "loose = 1,5 m"] {
        for (typed, meant) in
            [(r#""\u4e2d""#, "中"), (r#""a\tb\U0001F514""#, "a\tb🔔"), (r"'\u4e2d'", r"\u4e2d")]
        {
            let mut fields = Fields::parse(&format!("name = {typed}\n{other_line}")).unwrap();
            assert_eq!(fields.require("name").unwrap().text().unwrap(), meant);
        }
    }
    let text =
        "long = \"\"\"\none = 1\\\n  two\"\"\"\nset.gain = 0x10#hexadecimal\nlist = [1,5, 2]";
    let mut fields = Fields::parse(text).unwrap();
    assert_eq!(fields.text("long").unwrap().unwrap(), "one = 1two");
    assert_eq!(fields.entries("set").unwrap()[0].text().unwrap(), "16");
    assert_eq!(fields.require("list").unwrap().text_list().unwrap(), ["1", "5", "2"]);
}

#[test]
fn a_windows_path_or_a_row_that_toml_would_misread_is_taken_as_typed() {
    for (typed, path) in [
        (r"C:\new\take.wav", r"C:\new\take.wav"),
        (r"C:\Users\b.wav", r"C:\Users\b.wav"),
        (r"C:\\new\\\u4e2d.wav", r"C:\new\中.wav"),
        (r"\\nas\sounds\a.wav", r"\\nas\sounds\a.wav"),
    ] {
        let mut fields = Fields::parse(&format!("file = \"{typed}\"")).unwrap();
        assert_eq!(fields.require("file").unwrap().path().unwrap(), path);
    }
    let row =
        Fields::parse("at = [-0,5, 2]").unwrap().require("at").unwrap().row(["x", "y"]).unwrap();
    assert_eq!(row.map(|value| value.number(METRES, -9.0..=9.0).unwrap()), [-0.5, 2.0]);
}
