//! The loop that receives a port's packets and sends the replies.

use std::io::ErrorKind;
use std::net::{IpAddr, SocketAddr, UdpSocket};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rosc::OscPacket;

use super::dispatch::dispatch;
use super::packet::decode;
use super::target::Subscriber;

/// The longest that the thread waits for a packet before it checks whether to stop. A shorter time
/// would close the port sooner, and wake an idle thread more often.
const POLL_TIMEOUT: Duration = Duration::from_millis(50);

/// How often a busy port is tried again.
const REBIND_INTERVAL: Duration = Duration::from_millis(500);

/// UDP gives a packet's length in 16 bits.
const MAX_PACKET_BYTES: usize = 1 << 16;

/// Under a flood, the thread sleeps this many times as long as it works. So it takes a fifth of one
/// core, and the system drops the excess.
const SLEEP_PER_WORK: u32 = 4;

/// How long the thread works before it sleeps. A larger budget lets longer bursts through at once,
/// and makes the pauses longer.
const WORK_BUDGET: Duration = Duration::from_millis(5);

/// Where a port is listened on, or why it cannot be.
pub type Endpoint = Result<SocketAddr, String>;

/// Locks `mutex`, even if a thread has panicked with it.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What a port's thread shares with the instances.
#[derive(Default)]
pub(super) struct Server {
    pub subscribers: Mutex<Vec<Subscriber>>,
    /// The outcome of the latest attempt to listen.
    pub endpoint: Mutex<Option<Endpoint>>,
    pub should_stop: AtomicBool,
}

impl Server {
    /// Opens the socket, and records the outcome for the instances to show.
    pub fn bind(&self, address: SocketAddr) -> Option<UdpSocket> {
        let socket = open_socket(address);
        let endpoint = match &socket {
            Ok(_) => Ok(address),
            Err(error) if error.kind() == ErrorKind::AddrInUse => {
                Err("another program is using it".into())
            }
            Err(error) => Err(error.to_string()),
        };
        *lock(&self.endpoint) = Some(endpoint);
        socket.ok()
    }

    /// Serves packets until told to stop. While there is no `socket`, it keeps trying `address`.
    pub fn run(&self, address: SocketAddr, mut socket: Option<UdpSocket>) {
        let mut buffer = vec![0; MAX_PACKET_BYTES];
        let mut throttle = Throttle::new();
        while !self.should_stop.load(Relaxed) {
            let Some(open_socket) = &socket else {
                std::thread::park_timeout(REBIND_INTERVAL);
                socket = self.bind(address);
                continue;
            };
            let wait_start = Instant::now();
            let Ok((length, sender)) = open_socket.recv_from(&mut buffer) else { continue };
            throttle.credit_wait(wait_start.elapsed());
            self.serve(&buffer[..length], sender.ip(), open_socket, &mut throttle);
        }
    }

    fn serve(&self, packet: &[u8], sender: IpAddr, socket: &UdpSocket, throttle: &mut Throttle) {
        // A copy, so that no target is called with the lock held.
        let subscribers = lock(&self.subscribers).clone();
        // One instance may open the port to the network, but the others must not hear it.
        let may_hear =
            |subscriber: &&Subscriber| subscriber.settings.networked || sender.is_loopback();
        let recipients: Vec<&Subscriber> = subscribers.iter().filter(may_hear).collect();

        throttle.start_work();
        // A panic loses only the packet or the message that caused it.
        let messages = catch_unwind(|| decode(packet)).unwrap_or_default();
        for message in &messages {
            if self.should_stop.load(Relaxed) {
                break;
            }
            let replies = catch_unwind(AssertUnwindSafe(|| dispatch(message, &recipients)));
            for reply in replies.unwrap_or_default() {
                let bytes = rosc::encoder::encode(&OscPacket::Message(reply.message));
                // A reply that cannot be sent is lost, as any UDP packet may be.
                let _ = socket.send_to(&bytes.unwrap_or_default(), (sender, reply.port));
            }
            throttle.charge_work();
        }
        throttle.charge_work();
    }
}

fn open_socket(address: SocketAddr) -> std::io::Result<UdpSocket> {
    let socket = UdpSocket::bind(address)?;
    socket.set_read_timeout(Some(POLL_TIMEOUT))?;
    Ok(socket)
}

/// Holds the thread's work to one part in 1 + [`SLEEP_PER_WORK`] of the time.
struct Throttle {
    /// The work that no sleep or wait has made up for yet.
    debt: Duration,
    /// The start of the work that is not yet in `debt`.
    work_start: Instant,
}

impl Throttle {
    fn new() -> Self {
        Self { debt: Duration::ZERO, work_start: Instant::now() }
    }

    /// Waiting for a packet counts as sleep, so only a flood ever makes the thread sleep.
    fn credit_wait(&mut self, wait: Duration) {
        self.debt = self.debt.saturating_sub(wait / SLEEP_PER_WORK);
    }

    fn start_work(&mut self) {
        self.work_start = Instant::now();
    }

    /// Counts the work so far, and sleeps if that spends the budget.
    fn charge_work(&mut self) {
        self.debt += self.work_start.elapsed();
        if self.debt > WORK_BUDGET {
            self.debt = Duration::ZERO;
            std::thread::sleep(SLEEP_PER_WORK * WORK_BUDGET);
        }
        self.start_work();
    }
}
