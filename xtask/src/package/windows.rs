//! Making sure that a Windows build needs nothing that a new Windows lacks.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use object::Object;
use object::read::pe::PeFile64;

/// Those that Tierce uses of the libraries that are part of Windows 10, in lower case.
const SYSTEM_LIBRARIES: [&str; 19] = [
    "advapi32.dll",
    "bcryptprimitives.dll",
    "combase.dll",
    "gdi32.dll",
    "kernel32.dll",
    "mmdevapi.dll",
    "msvcrt.dll",
    "ntdll.dll",
    "ole32.dll",
    "oleaut32.dll",
    "opengl32.dll",
    "propsys.dll",
    "rpcrt4.dll",
    "shell32.dll",
    "ucrtbase.dll",
    "user32.dll",
    "userenv.dll",
    "winmm.dll",
    "ws2_32.dll",
];

/// Windows resolves names that start so by itself.
const API_SET_PREFIX: &str = "api-ms-win-";

/// Fails if the program or library at `path` imports from any other.
pub fn check_imports(path: &Path) -> Result<()> {
    let bytes =
        std::fs::read(path).with_context(|| format!("could not read {}", path.display()))?;
    for import in PeFile64::parse(&*bytes)?.imports()? {
        let library = String::from_utf8_lossy(import?.library()).to_lowercase();
        let is_in_windows =
            library.starts_with(API_SET_PREFIX) || SYSTEM_LIBRARIES.contains(&library.as_str());
        ensure!(is_in_windows, "{} needs {library}, which Windows may lack", path.display());
    }
    Ok(())
}
