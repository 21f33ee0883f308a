//! Keeps the library in memory on Linux once a host has loaded it.
//!
//! Rust's standard library leaves a destructor with every host thread that has called in. If the
//! library were unloaded, such a thread would crash the host when it ends.

fn main() {
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
