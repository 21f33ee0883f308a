//! One listening thread for each port, shared by all the instances in the process.

use std::collections::BTreeMap;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use super::server::{Endpoint, Server, lock};
use super::settings::Settings;
use super::target::{OscTarget, Subscriber};

/// The hub of each port that has a subscriber.
static HUBS: Mutex<BTreeMap<u16, Hub>> = Mutex::new(BTreeMap::new());

/// A port's server, and the thread that runs it.
#[derive(Default)]
struct Hub {
    server: Arc<Server>,
    thread: Option<ServerThread>,
}

struct ServerThread {
    /// The interface that it listens on.
    ip: Ipv4Addr,
    handle: JoinHandle<()>,
}

impl Hub {
    /// Starts, restarts or stops the thread, to suit the subscribers.
    fn rebind(&mut self, port: u16) {
        let settings: Vec<Settings> =
            lock(&self.server.subscribers).iter().map(|subscriber| subscriber.settings).collect();
        let wanted_ip = listening_ip(&settings);
        let current_ip = self.thread.as_ref().map(|thread| thread.ip);
        if wanted_ip == current_ip {
            return;
        }
        self.stop_thread();
        if let Some(ip) = wanted_ip {
            self.start_thread(ip, port);
        }
    }

    fn stop_thread(&mut self) {
        let Some(ServerThread { handle, .. }) = self.thread.take() else { return };
        self.server.should_stop.store(true, Relaxed);
        // It is parked while it waits to try a busy port again.
        handle.thread().unpark();
        let _ = handle.join();
    }

    fn start_thread(&mut self, ip: Ipv4Addr, port: u16) {
        let address = SocketAddr::from((ip, port));
        let server = self.server.clone();
        server.should_stop.store(false, Relaxed);
        // The first attempt is made here, so that a new connection knows its endpoint at once.
        let socket = server.bind(address);
        let builder = std::thread::Builder::new().name("Tierce OSC".into());
        match builder.spawn(move || server.run(address, socket)) {
            Ok(handle) => self.thread = Some(ServerThread { ip, handle }),
            Err(error) => *lock(&self.server.endpoint) = Some(Err(error.to_string())),
        }
    }
}

/// The interface that serves subscribers with all these `settings`, if there are any.
fn listening_ip(settings: &[Settings]) -> Option<Ipv4Addr> {
    if settings.is_empty() {
        None
    } else if settings.iter().any(|settings| settings.networked) {
        Some(Ipv4Addr::UNSPECIFIED)
    } else {
        Some(Ipv4Addr::LOCALHOST)
    }
}

/// An instance's subscription to a port, which ends when this is dropped.
pub struct Connection {
    subscriber: Subscriber,
    server: Arc<Server>,
}

impl Connection {
    /// Lets messages reach `target`. A busy port is tried again until it is free.
    pub fn new(settings: Settings, target: Arc<dyn OscTarget>) -> Self {
        let subscriber = Subscriber::new(settings, target);
        let mut hubs = lock(&HUBS);
        let hub = hubs.entry(settings.port).or_default();
        lock(&hub.server.subscribers).push(subscriber.clone());
        hub.rebind(settings.port);
        Self { subscriber, server: hub.server.clone() }
    }

    /// Where it listens, or why it cannot.
    pub fn endpoint(&self) -> Endpoint {
        lock(&self.server.endpoint).clone().unwrap_or(Err(String::new()))
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        let Subscriber { settings, target, .. } = &self.subscriber;
        let mut hubs = lock(&HUBS);
        lock(&self.server.subscribers).retain(|other| !Arc::ptr_eq(&other.target, target));
        if let Some(hub) = hubs.get_mut(&settings.port) {
            hub.rebind(settings.port);
        }
        hubs.retain(|_, hub| !lock(&hub.server.subscribers).is_empty());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_subscriber_that_asks_opens_a_port_to_the_network() {
        let local = Settings::default();
        let networked = Settings { networked: true, ..Settings::default() };
        assert!(!local.enabled);
        assert_eq!(listening_ip(&[]), None);
        assert_eq!(listening_ip(&[local, local]), Some(Ipv4Addr::LOCALHOST));
        assert_eq!(listening_ip(&[local, networked]), Some(Ipv4Addr::UNSPECIFIED));
    }
}
