//! Counting a thread's calls to the C allocator, the loaded plugin's included.
//!
//! A bundle has its own Rust allocator, which a `#[global_allocator]` here would not see. But that
//! one calls `malloc`, and with glibc a program's own `malloc` takes the library's place.

use std::cell::Cell;

thread_local!(static CALLS: Cell<usize> = const { Cell::new(0) });

/// Whether calls are counted on this system.
pub const COUNTED: bool = cfg!(all(target_os = "linux", target_env = "gnu"));

/// How often this thread has allocated or freed.
pub fn calls() -> usize {
    CALLS.get()
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::ffi::{c_int, c_void};

    macro_rules! counted {
        ($($name:ident = $inner:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
            unsafe extern "C" {
                fn $inner($($argument: $type),*) $(-> $result)?;
            }

            #[unsafe(no_mangle)]
            unsafe extern "C" fn $name($($argument: $type),*) $(-> $result)? {
                super::CALLS.set(super::CALLS.get() + 1);
                // SAFETY: the caller keeps the contract of the function that this one stands for.
                unsafe { $inner($($argument),*) }
            }
        )*};
    }

    counted! {
        malloc = __libc_malloc(size: usize) -> *mut c_void;
        calloc = __libc_calloc(count: usize, size: usize) -> *mut c_void;
        realloc = __libc_realloc(block: *mut c_void, size: usize) -> *mut c_void;
        memalign = __libc_memalign(alignment: usize, size: usize) -> *mut c_void;
        free = __libc_free(block: *mut c_void);
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn posix_memalign(
        block: *mut *mut c_void,
        alignment: usize,
        size: usize,
    ) -> c_int {
        /// Linux's `ENOMEM`.
        const OUT_OF_MEMORY: c_int = 12;
        // SAFETY: the caller passes a place for the pointer, and a valid alignment.
        unsafe {
            *block = memalign(alignment, size);
            if (*block).is_null() { OUT_OF_MEMORY } else { 0 }
        }
    }
}
