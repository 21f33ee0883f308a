//! One listening thread for each port, shared by all the instances in the process.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use rosc::OscPacket;

use super::message::{Member, decode, deliver};
use super::{OscTarget, Settings};

/// How often the thread looks up, to stop or to try a busy port again.
const PATIENCE: Duration = Duration::from_millis(50);

/// Under a flood the thread rests four times as long as it works, and the system drops the excess.
const SHIFT: Duration = Duration::from_millis(5);
const REST: Duration = Duration::from_millis(20);

static HUBS: Mutex<BTreeMap<u16, Hub>> = Mutex::new(BTreeMap::new());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Where a hub listens, or why it cannot.
pub type Endpoint = Result<SocketAddr, String>;

#[derive(Default)]
struct Shared {
    members: Mutex<Vec<Member>>,
    endpoint: Mutex<Option<Endpoint>>,
    stop: AtomicBool,
}

#[derive(Default)]
struct Hub {
    shared: Arc<Shared>,
    thread: Option<(Ipv4Addr, JoinHandle<()>)>,
}

/// The address that serves all `members`, if there are any.
fn address_for(members: impl Iterator<Item = Settings>) -> Option<Ipv4Addr> {
    let networked = members.map(|settings| settings.networked).max()?;
    Some(if networked { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST })
}

impl Hub {
    /// Starts, moves or stops the thread, to suit the members.
    fn settle(&mut self, port: u16) {
        let wanted = address_for(lock(&self.shared.members).iter().map(|member| member.settings));
        if let Some((_, thread)) = self.thread.take_if(|(address, _)| Some(*address) != wanted) {
            self.shared.stop.store(true, Relaxed);
            thread.thread().unpark();
            drop(thread.join());
        }
        if let (Some(address), None) = (wanted, &self.thread) {
            let (shared, place) = (self.shared.clone(), SocketAddr::from((address, port)));
            shared.stop.store(false, Relaxed);
            let socket = shared.bind(place);
            let thread = std::thread::Builder::new().name("Tierce OSC".into());
            match thread.spawn(move || shared.listen(place, socket)) {
                Ok(thread) => self.thread = Some((address, thread)),
                Err(error) => *lock(&self.shared.endpoint) = Some(Err(error.to_string())),
            }
        }
    }
}

impl Shared {
    fn bind(&self, place: SocketAddr) -> Option<UdpSocket> {
        let socket = UdpSocket::bind(place)
            .and_then(|socket| socket.set_read_timeout(Some(PATIENCE)).map(|()| socket));
        *lock(&self.endpoint) = Some(match &socket {
            Ok(_) => Ok(place),
            Err(error) if error.kind() == ErrorKind::AddrInUse => {
                Err("another program is using it".into())
            }
            Err(error) => Err(error.to_string()),
        });
        socket.ok()
    }

    fn listen(&self, place: SocketAddr, mut socket: Option<UdpSocket>) {
        let (mut packet, mut worked) = (vec![0; 1 << 16], Duration::ZERO);
        while !self.stop.load(Relaxed) {
            let Some(socket) = &socket else {
                std::thread::park_timeout(10 * PATIENCE);
                socket = self.bind(place);
                continue;
            };
            let asked = Instant::now();
            let Ok((length, sender)) = socket.recv_from(&mut packet) else { continue };
            // Time spent waiting pays for work, so only a flood ever has to rest.
            worked = worked.saturating_sub(asked.elapsed() / 4);
            let members = lock(&self.members).clone();
            let members: Vec<&Member> = (members.iter())
                .filter(|member| member.settings.networked || sender.ip().is_loopback())
                .collect();
            let mut began = Instant::now();
            let messages = catch_unwind(|| decode(&packet[..length])).unwrap_or_default();
            for message in messages.iter().take_while(|_| !self.stop.load(Relaxed)) {
                let answers = catch_unwind(AssertUnwindSafe(|| deliver(message, &members)));
                for (port, answer) in answers.unwrap_or_default() {
                    let bytes = rosc::encoder::encode(&OscPacket::Message(answer));
                    drop(socket.send_to(&bytes.unwrap_or_default(), (sender.ip(), port)));
                }
                began = pace(&mut worked, began);
            }
            pace(&mut worked, began);
        }
    }
}

/// Counts the work since `began`, rests if that makes a shift, and returns the time.
fn pace(worked: &mut Duration, began: Instant) -> Instant {
    *worked += began.elapsed();
    if *worked > SHIFT {
        *worked = Duration::ZERO;
        std::thread::sleep(REST);
    }
    Instant::now()
}

/// An instance's place on a port, which it leaves when this is dropped.
pub struct Connection {
    member: Member,
    shared: Arc<Shared>,
}

impl Connection {
    /// Lets messages reach `stage`. A busy port is tried again until it is free.
    pub fn new(settings: Settings, stage: Arc<dyn OscTarget>) -> Self {
        let (mut hubs, member) = (lock(&HUBS), Member { settings, stage });
        let hub = hubs.entry(settings.port).or_default();
        lock(&hub.shared.members).push(member.clone());
        hub.settle(settings.port);
        Self { member, shared: hub.shared.clone() }
    }

    /// Where it listens, or why it cannot.
    pub fn endpoint(&self) -> Endpoint {
        lock(&self.shared.endpoint).clone().unwrap_or(Err(String::new()))
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        let (mut hubs, port) = (lock(&HUBS), self.member.settings.port);
        lock(&self.shared.members).retain(|member| !Arc::ptr_eq(&member.stage, &self.member.stage));
        if let Some(hub) = hubs.get_mut(&port) {
            hub.settle(port);
        }
        hubs.retain(|_, hub| !lock(&hub.shared.members).is_empty());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_member_that_asks_opens_a_port_to_the_network() {
        let (local, networked) =
            (Settings::default(), Settings { networked: true, ..Settings::default() });
        assert!(!local.enabled && address_for([].into_iter()).is_none());
        assert_eq!(address_for([local, local].into_iter()), Some(Ipv4Addr::LOCALHOST));
        assert_eq!(address_for([local, networked].into_iter()), Some(Ipv4Addr::UNSPECIFIED));
    }
}
