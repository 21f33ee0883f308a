//! A program written against release 3016965. If it stops compiling, so do those of its users.
//!
//! It calls each function, builds each struct, matches each enum and implements each trait, all by
//! their released names and types. Lines may be added for a later release, but none may change.
#![allow(deprecated, reason = "it is the one user of the old names")]
#![allow(dead_code, reason = "most of it only has to compile")]
#![allow(clippy::type_complexity, let_underscore_lock, reason = "it spells out every type")]

/// Compiles only if the type has those traits.
macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        check::<$type>();
    }};
}

mod dsp;
mod io;
mod plugin;
mod plugins;
mod ui;

use tierce_dsp::Block;
use tierce_plugin::{Format, Product, Shell};

/// Stands for a value of any type, in code that is never run.
fn any<T>() -> T {
    unreachable!("this code only has to compile")
}

#[test]
fn the_released_names_still_play_a_plugin() {
    let mut shell = Shell::<tierce_slope::Slope>::default();
    let gain = shell.panel().control("Gain").unwrap().clone();
    gain.set_as_host(gain.value_at(gain.position_of(-20.0)));
    shell.start(Format::of(&tierce_slope::Slope::LAYOUTS[0], 48_000.0));
    let [mut left, mut right] = [[1.0; 4800]; 2];
    shell.run(Block::new(&mut [&mut left, &mut right]), std::iter::empty());
    assert!((left[4799] - 0.1).abs() < 1e-4, "a low-pass lets a constant through");
}
