//! All the instances in this process, and the halls that they are in.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use tierce_plugin::ChangeStamp;

use super::Peer;
use super::hall::{Hall, fingerprint};
use super::keeper::Keeper;
use crate::lock;
use crate::params::Params;

pub static REGISTRY: Mutex<Registry> =
    Mutex::new(Registry { members: Vec::new(), halls: Vec::new(), keeper: None });

/// A host reads every parameter when it is told of one, so under automation it is told only so often.
const ANNOUNCEMENT_INTERVAL: Duration = Duration::from_millis(250);

pub struct Registry {
    members: Vec<Member>,
    halls: Vec<Hall>,
    /// It runs while there are two instances.
    keeper: Option<Keeper>,
}

struct Member {
    peer: Peer,
    seat: Option<Seat>,
}

/// A member's place in a hall.
struct Seat {
    /// The hall's `founded_at`.
    hall: ChangeStamp,
    joined_at: ChangeStamp,
    /// The fingerprint that it joined with, if the hall had another. Some hosts load a state twice.
    stale_set_up: Option<u64>,
    /// The version of the hall's texts that it has; 0 for none.
    texts_version: u64,
    /// Its own revision when its texts were last compared with those.
    revision: u64,
    /// When its host is to hear of the values that it has been given.
    announcement_due: Option<Instant>,
}

impl Member {
    fn params(&self) -> &Params {
        &self.peer.store.own
    }

    fn is(&self, params: &Params) -> bool {
        std::ptr::eq(self.params(), params)
    }

    fn hall(&self) -> Option<ChangeStamp> {
        self.seat.as_ref().map(|seat| seat.hall)
    }

    fn set_seat(&mut self, seat: Option<Seat>) {
        self.params().group.is_in_a_hall.store(seat.is_some(), Relaxed);
        let left = std::mem::replace(&mut self.seat, seat);
        if left.is_some_and(|seat| seat.announcement_due.is_some()) {
            self.peer.host.announce_values();
        }
    }
}

/// Keeps a `peer` from loading a state, unless it is loading one, or has one that is not yet taken up.
fn hold(peer: &Peer) -> Option<MutexGuard<'_, ()>> {
    peer.host.hold_state().filter(|_| lock(&peer.store.own.group.loaded).is_none())
}

impl Registry {
    pub fn add(&mut self, peer: Peer) {
        self.members.push(Member { peer, seat: None });
        if self.members.len() > 1 {
            self.keeper.get_or_insert_with(Keeper::start);
        }
    }

    /// Returns the keeper, if it is no longer needed.
    pub fn remove(&mut self, params: &Params) -> Option<Keeper> {
        // Its last change still counts.
        self.reconcile();
        self.members.retain(|member| !member.is(params));
        self.tidy_up();
        self.keeper.take_if(|_| self.members.len() <= 1)
    }

    pub fn has_halls(&self) -> bool {
        !self.halls.is_empty()
    }

    /// Notes that an instance's state is being saved, and returns its hall's ID.
    pub fn note_save(&mut self, params: &Params) -> Option<u64> {
        let hall = self.hall_of(params)?;
        hall.known_set_ups.insert(fingerprint(params));
        Some(hall.id)
    }

    pub fn others(&mut self, params: &Params) -> Vec<Peer> {
        let Some(hall) = self.hall_of(params) else { return Vec::new() };
        hall.used_at = ChangeStamp::now();
        let key = Some(hall.founded_at);
        let others =
            self.members.iter().filter(|member| member.hall() == key && !member.is(params));
        others.map(|member| member.peer.clone()).collect()
    }

    /// Has each instance obey the mutes and solos of its hall.
    pub fn share_switches(&self) {
        for member in &self.members {
            let is_with_it = |other: &&Member| {
                other.is(member.params())
                    || (member.seat.is_some() && other.hall() == member.hall())
            };
            let group = self.members.iter().filter(is_with_it);
            member
                .params()
                .monitor
                .obey(&Vec::from_iter(group.map(|other| other.params().monitor.switches())));
        }
    }

    /// Puts each instance in its hall, and carries over what has changed.
    pub fn reconcile(&mut self) {
        let mut has_new_seating = false;
        for index in 0..self.members.len() {
            has_new_seating |= self.check_seat(index);
        }
        if has_new_seating {
            self.tidy_up();
        }
        // Whoever chose the group first founds its hall.
        while self.first_to_seat().is_some_and(|index| self.seat(index)) {
            self.share_switches();
        }
        for hall in &mut self.halls {
            visit(&mut self.members, hall, take_texts);
            visit(&mut self.members, hall, give_texts);
        }
        self.carry_values();
    }

    /// Carries over the parameters that have changed. It does not allocate.
    pub fn carry_values(&mut self) {
        let taken_at = ChangeStamp::now();
        for hall in &mut self.halls {
            visit(&mut self.members, hall, |hall, peer, seat| {
                hall.take_values(&peer.store.own, seat.joined_at);
            });
            hall.settle();
            visit(&mut self.members, hall, |hall, peer, seat| {
                give_values(hall, peer, seat, taken_at)
            });
        }
    }

    fn hall_of(&mut self, params: &Params) -> Option<&mut Hall> {
        let key = self.members.iter().find(|member| member.is(params))?.hall()?;
        self.halls.iter_mut().find(|hall| hall.founded_at == key)
    }

    fn tidy_up(&mut self) {
        let members = &self.members;
        let count = self.halls.len();
        self.halls
            .retain(|hall| members.iter().any(|member| member.hall() == Some(hall.founded_at)));
        if count > 0 {
            self.share_switches();
        }
    }

    /// Takes a member out of a hall that is no longer its own, and returns whether it did.
    fn check_seat(&mut self, index: usize) -> bool {
        let member = &mut self.members[index];
        let peer = member.peer.clone();
        let Some(_state) = peer.host.hold_state() else { return false };
        let params = &peer.store.own;
        let mut loaded = lock(&params.group.loaded);
        if params.group.number() == 0 {
            *loaded = None;
        }
        let Some(seat) = &member.seat else { return false };
        let is_its_own = |hall: &Hall| {
            let fits_state = loaded.is_none_or(|state| {
                state.hall_id == Some(hall.id) && seat.stale_set_up != Some(fingerprint(params))
            });
            hall.founded_at == seat.hall && hall.number == params.group.number() && fits_state
        };
        if self.halls.iter().any(is_its_own) {
            *loaded = None;
            return false;
        }
        member.set_seat(None);
        true
    }

    fn first_to_seat(&self) -> Option<usize> {
        let group_of = |index: usize| &self.members[index].params().group;
        let is_waiting =
            |&index: &usize| self.members[index].seat.is_none() && group_of(index).number() != 0;
        (0..self.members.len())
            .filter(is_waiting)
            .min_by_key(|&index| group_of(index).number.changed_at())
    }

    /// Finds or founds a member's hall. It fails while that member is loading a state.
    fn seat(&mut self, index: usize) -> bool {
        let peer = self.members[index].peer.clone();
        let Some(_state) = peer.host.hold_state() else { return false };
        let params = &peer.store.own;
        let loaded = lock(&params.group.loaded).take();
        let saved_id = loaded.and_then(|state| state.hall_id);
        let set_up = fingerprint(params);

        let suits = |hall: &Hall| {
            let is_saved_one = |id: u64| hall.id == id && hall.known_set_ups.contains(&set_up);
            hall.number == params.group.number() && saved_id.is_none_or(is_saved_one)
        };
        let found = (0..self.halls.len()).filter(|&place| suits(&self.halls[place]));
        let place = found.max_by_key(|&place| self.halls[place].used_at).unwrap_or_else(|| {
            self.halls.push(Hall::new(params, saved_id));
            self.halls.len() - 1
        });
        let hall = &mut self.halls[place];
        hall.used_at = ChangeStamp::now();
        let key = hall.founded_at;

        let resident = self.members.iter().find(|member| member.hall() == Some(key));
        let is_stale = resident.is_some_and(|resident| fingerprint(resident.params()) != set_up);
        self.members[index].set_seat(Some(Seat {
            hall: key,
            joined_at: if loaded.is_some() {
                ChangeStamp::now()
            } else {
                params.group.number.changed_at()
            },
            stale_set_up: is_stale.then_some(set_up),
            texts_version: 0,
            revision: 0,
            announcement_due: None,
        }));
        true
    }
}

/// Calls `act` for each member of a `hall`, but for those that are about to leave it or load a state.
fn visit(members: &mut [Member], hall: &mut Hall, act: impl Fn(&mut Hall, &Peer, &mut Seat)) {
    for Member { peer, seat } in members {
        if let Some(seat) = seat
            && seat.hall == hall.founded_at
            && peer.store.own.group.number() == hall.number
            && let Some(_state) = hold(peer)
        {
            act(hall, peer, seat);
        }
    }
}

fn take_texts(hall: &mut Hall, peer: &Peer, seat: &mut Seat) {
    let revision = peer.store.revision();
    if seat.texts_version == hall.texts_version && seat.revision != revision {
        seat.revision = revision;
        hall.take_texts(&peer.store.own);
    }
}

fn give_texts(hall: &mut Hall, peer: &Peer, seat: &mut Seat) {
    if seat.texts_version != hall.texts_version {
        seat.texts_version = hall.texts_version;
        hall.give_texts(&peer.store.own);
    }
}

fn give_values(hall: &Hall, peer: &Peer, seat: &mut Seat, taken_at: ChangeStamp) {
    let params = &peer.store.own;
    let [has_changed, has_new_set_up] = hall.give_values(params, taken_at);
    let now = Instant::now();
    if has_new_set_up {
        params.group.dirty.mark();
        seat.announcement_due = Some(now);
    } else if has_changed {
        seat.announcement_due.get_or_insert(now + ANNOUNCEMENT_INTERVAL);
    }
    if seat.announcement_due.take_if(|due| *due <= now).is_some() {
        peer.host.announce_values();
    }
}
