//! The sensor side of Dynamic Framed ALOHA, in Rust: a random slot in every frame,
//! until the reading is acknowledged. It serves the protocols dfa, fa and gen2.
#![no_std]

/// The radio functions. Each is that of `ehnet_mac.h`, without the `ehnet_`.
mod radio {
    #[link(wasm_import_module = "ehnet")]
    extern "C" {
        pub fn transmit(slot: u32, payload: u64) -> bool;
        pub fn random_below(bound: u32) -> u32;
        /// Ends the run with "the firmware WHAT at FILE:LINE". Both texts end in a 0.
        pub fn fail(what: *const u8, file: *const u8, line: u32) -> !;
    }
}

#[no_mangle]
pub extern "C" fn ehnet_abi_version() -> u32 {
    1
}

#[no_mangle]
pub extern "C" fn ehnet_on_query(_round: u64, _frame: u32, slots: u32, _last: bool, _payload: u64) {
    // SAFETY: these take no pointers, and this is a handler.
    unsafe { radio::transmit(1 + radio::random_below(slots), 0) };
}

/// After a NACK the radio keeps listening, and the next query brings the retry.
#[no_mangle]
pub extern "C" fn ehnet_on_feedback(_slot: u32, _acked: bool, _payload: u64) {}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    let (name, line) = info.location().map_or(("", 0), |at| (at.file(), at.line()));
    let mut file = [0; 100];
    for (to, byte) in file[..99].iter_mut().zip(name.bytes()) {
        *to = byte;
    }
    // SAFETY: both texts end in a 0.
    unsafe { radio::fail(b"panicked\0".as_ptr(), file.as_ptr(), line) }
}
