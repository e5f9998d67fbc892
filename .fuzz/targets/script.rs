//! Any bytes are a script or a message; and a script plays without a panic, to feasible answers or an error.

#![no_main]

use hierarchy::Comparator;
use hierarchy_script::{Player, Script, Stop};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let script = match Script::from_bytes(bytes) {
        Ok(script) => script,
        Err(message) => return assert!(!message.to_string().contains('\x1b')),
    };
    for &comparator in Comparator::ALL {
        let mut player = Player::new(&script, comparator);
        while let Ok(Some(stop)) = player.advance() {
            if stop == Stop::Solve && player.solve().is_ok() {
                hierarchy_tests::assert_feasible(player.solver());
            }
        }
        Script::parse(&hierarchy_script::write(player.solver())).unwrap();
    }
});
