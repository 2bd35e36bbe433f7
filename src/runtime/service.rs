//! State that natives keep for one program: open files, a random generator, a window.

use std::any::{Any, TypeId};

use super::Options;

/// Made at first use, so a program pays only for what it touches.
pub trait Service: Any + Send {
    fn start(options: &Options) -> Self
    where
        Self: Sized;

    /// Called before the runtime waits on the wall clock, and when the host takes over.
    fn idle(&mut self) {}

    /// Called when the run ends, after the `at_exit` functions. An error is shown to the user.
    fn finish(&mut self, _instants: i64) -> Result<(), String> {
        Ok(())
    }
}

#[derive(Default)]
pub struct Services(Vec<(TypeId, Box<dyn Service>)>);

impl Services {
    pub fn get<T: Service>(&mut self, options: &Options) -> &mut T {
        let services = &mut self.0;
        let index = services.iter().position(|(id, _)| *id == TypeId::of::<T>());
        let index = index.unwrap_or_else(|| {
            services.push((TypeId::of::<T>(), Box::new(T::start(options))));
            services.len() - 1
        });
        let service: &mut dyn Any = services[index].1.as_mut();
        service
            .downcast_mut()
            .expect("a service is filed under its own type")
    }

    pub fn find<T: Service>(&mut self) -> Option<&mut T> {
        let mut services = self
            .0
            .iter_mut()
            .map(|(_, service)| service.as_mut() as &mut dyn Any);
        services.find_map(|service| service.downcast_mut())
    }

    /// Lets every service flush what it holds back.
    pub fn idle(&mut self) {
        self.0.iter_mut().for_each(|(_, service)| service.idle());
    }

    pub fn finish(&mut self, instants: i64) -> Vec<String> {
        self.0
            .iter_mut()
            .filter_map(|(_, service)| service.finish(instants).err())
            .collect()
    }
}
