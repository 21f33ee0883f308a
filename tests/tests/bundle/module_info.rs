//! `moduleinfo.json`, from which a VST3 host lists a bundle's plugins without loading it.

use std::ffi::c_char;

use serde_json::{Value, json};
use tierce_tests::host::vst3::BUNDLE;
use tierce_tests::{PLUGINS, built, fixture};
use vst3::ComPtr;
use vst3::Steinberg::{
    IPluginFactory2, IPluginFactory2Trait, IPluginFactoryTrait, PClassInfo2, PFactoryInfo,
    PFactoryInfo_::FactoryFlags_, TUID, kResultOk,
};

fn bundled_info() -> Value {
    let path = built("bundled/Tierce.vst3/Contents/Resources/moduleinfo.json");
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

#[test]
fn it_says_what_the_library_says() {
    let from_library = describe_factory(&BUNDLE.cast().unwrap());
    assert!(bundled_info() == from_library, "bundler/moduleinfo.json should give {from_library:#}");
}

#[test]
fn it_names_each_released_class() {
    let info = bundled_info();
    let classes = info["Classes"].as_array().unwrap();
    let listing = std::fs::read_to_string(fixture("listing.txt")).unwrap();
    let released = Vec::from_iter(listing.lines().filter_map(|line| line.split_once(", VST3 ")));
    assert_eq!([classes.len(), released.len()], [PLUGINS.len(); 2]);
    for (class, (heading, id)) in classes.iter().zip(released) {
        assert!(heading.starts_with(class["Name"].as_str().unwrap()));
        assert_eq!(class["CID"], String::from_iter(id.bytes().map(|byte| format!("{byte:02X}"))));
        assert_eq!(class["Category"], "Audio Module Class");
    }
}

fn describe_factory(factory: &ComPtr<IPluginFactory2>) -> Value {
    // SAFETY: the struct holds only integers and arrays of them, for which zero is valid.
    let mut info: PFactoryInfo = unsafe { std::mem::zeroed() };
    // SAFETY: the factory is alive.
    let result = unsafe { factory.getFactoryInfo(&mut info) };
    assert!(result == kResultOk, "the factory does not describe itself");
    // SAFETY: the factory is alive.
    let class_count = unsafe { factory.countClasses() };
    let mut classes = Vec::new();
    for index in 0..class_count {
        classes.push(describe_class(factory, index));
    }
    let has_flag = |flag| i64::from(info.flags) & i64::from(flag) != 0;
    json!({
        "Name": "Tierce",
        "Version": env!("CARGO_PKG_VERSION"),
        "Factory Info": {
            "Vendor": c_string(&info.vendor),
            "URL": c_string(&info.url),
            "E-Mail": c_string(&info.email),
            "Flags": {
                "Unicode": has_flag(FactoryFlags_::kUnicode),
                "Classes Discardable": has_flag(FactoryFlags_::kClassesDiscardable),
                "Component Non Discardable": has_flag(FactoryFlags_::kComponentNonDiscardable),
            },
        },
        "Classes": classes,
    })
}

fn describe_class(factory: &ComPtr<IPluginFactory2>, index: i32) -> Value {
    // SAFETY: the struct holds only integers and arrays of them, for which zero is valid.
    let mut class: PClassInfo2 = unsafe { std::mem::zeroed() };
    // SAFETY: the factory is alive.
    let result = unsafe { factory.getClassInfo2(index, &mut class) };
    assert!(result == kResultOk, "the factory does not describe class {index}");
    json!({
        "CID": format_class_id(class.cid),
        "Category": c_string(&class.category),
        "Name": c_string(&class.name),
        "Vendor": c_string(&class.vendor),
        "Version": c_string(&class.version),
        "SDKVersion": c_string(&class.sdkVersion),
        "Sub Categories": c_string(&class.subCategories).split('|').collect::<Vec<_>>(),
        "Class Flags": class.classFlags,
        "Cardinality": class.cardinality,
        "Snapshots": [],
    })
}

/// The text before the first NUL.
fn c_string(characters: &[c_char]) -> String {
    // A `c_char` is signed on some processors, and unsigned on others.
    let all_bytes = characters.iter().map(|character| character.to_ne_bytes()[0]);
    let bytes: Vec<u8> = all_bytes.take_while(|&byte| byte != 0).collect();
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A class ID in hexadecimal, in the order of bytes that is the same on every system.
fn format_class_id(mut id: TUID) -> String {
    if cfg!(windows) {
        // There the first three fields are numbers with the lowest byte first, as in COM.
        for field in [0..4, 4..6, 6..8] {
            id[field].reverse();
        }
    }
    id.iter().map(|byte| format!("{byte:02X}")).collect()
}
