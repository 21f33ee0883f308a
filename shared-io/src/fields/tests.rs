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
