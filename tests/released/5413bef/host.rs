//! A Rust program that simulates a room, and lets an rml program control its heater.

use rml::{Error, Machine};

const CONTROLLER: &str = "
signal temperature default 0. gather (fun reading _ -> reading)
signal window_open, heater

let process regulate =
  loop
    await temperature(degrees) when degrees < 19. in
    do loop emit heater; pause end until temperature(degrees) when degrees > 21. done
  end

let () = loop do run regulate until window_open done end
";

pub fn main() -> Result<(), Error> {
    let mut controller = Machine::compile(CONTROLLER)?;
    let mut degrees = 18.0;
    for minute in 0..16 {
        let is_airing = (10..13).contains(&minute);
        controller.emit("temperature", degrees)?;
        if is_airing {
            controller.emit("window_open", ())?;
        }
        controller.react()?;
        let is_heating = controller.is_present("heater")?;
        println!(
            "{minute:2} min  {degrees:.1} °C  {}",
            if is_heating { "heating" } else { "" }
        );
        degrees += if is_heating { 1.0 } else { -0.5 } - if is_airing { 1.0 } else { 0.0 };
    }
    controller.finish()
}
