//! `moduleinfo.json`, from which a VST3 host lists a bundle's plugins without loading it.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ffi::c_char;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use libloading::Library;
use serde_json::{Value, json};
use vst3::ComPtr;
use vst3::Steinberg::{
    IPluginFactory, IPluginFactory2, IPluginFactory2Trait, IPluginFactoryTrait, PClassInfo2,
    PFactoryInfo, PFactoryInfo_::FactoryFlags_, TUID, kResultOk,
};

/// Asks the built library for its plugins, and writes them into the VST3 bundle.
pub fn write(target: &Path) -> Result<()> {
    let path = target.join(format!("release/{DLL_PREFIX}tierce_bundle{DLL_SUFFIX}"));
    // SAFETY: the library is this project's own, and that is its function's type. The factory is
    // released before the library.
    let info = unsafe {
        let library = Library::new(&path)?;
        let get_factory =
            library.get::<extern "system" fn() -> *mut IPluginFactory>("GetPluginFactory")?;
        let factory = ComPtr::from_raw(get_factory()).and_then(|factory| factory.cast());
        describe_factory(&factory.context("the library has no VST3 factory")?)?
    };
    let folder = target.join("bundled/Tierce.vst3/Contents/Resources");
    std::fs::create_dir_all(&folder)?;
    std::fs::write(folder.join("moduleinfo.json"), format!("{info:#}\n"))?;
    Ok(())
}

fn describe_factory(factory: &ComPtr<IPluginFactory2>) -> Result<Value> {
    // SAFETY: the struct holds only integers and arrays of them, for which zero is valid.
    let mut info: PFactoryInfo = unsafe { std::mem::zeroed() };
    // SAFETY: the factory is alive.
    let result = unsafe { factory.getFactoryInfo(&mut info) };
    ensure!(result == kResultOk, "the factory does not describe itself");
    // SAFETY: the factory is alive.
    let class_count = unsafe { factory.countClasses() };
    let mut classes = Vec::new();
    for index in 0..class_count {
        classes.push(describe_class(factory, index)?);
    }
    let has_flag = |flag| info.flags & flag as i32 != 0;
    Ok(json!({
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
    }))
}

fn describe_class(factory: &ComPtr<IPluginFactory2>, index: i32) -> Result<Value> {
    // SAFETY: the struct holds only integers and arrays of them, for which zero is valid.
    let mut class: PClassInfo2 = unsafe { std::mem::zeroed() };
    // SAFETY: the factory is alive.
    let result = unsafe { factory.getClassInfo2(index, &mut class) };
    ensure!(result == kResultOk, "the factory does not describe class {index}");
    Ok(json!({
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
    }))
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
