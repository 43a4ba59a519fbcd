//! Values that own Rust data, such as a socket, and drop it when they are collected.
//!
//! A resource is a userdata that library code keeps in the payload of another, so programs never see one. Its own
//! payload is its place in one list, and a collection looks only at that list: at its young end, unless it has
//! just marked the old objects too.
//!
//! The data is dropped at the end of the collection. Its destructor has no [`Call`](crate::Call), so it runs no Luau
//! code. Nothing is dropped when the process ends.

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;

use crate::global::Global;
use crate::{Result, Userdata, Value, heap};

/// What one counts for in the collector's pacing, so that a few hundred dead ones are enough to start a collection.
const WEIGHT: usize = 4096;

struct Resources {
    /// Oldest first.
    owners: Vec<(Userdata, Rc<dyn Any>)>,
    /// How many of them have survived a collection.
    old: usize,
}

static RESOURCES: Global<RefCell<Resources>> = Global::new(RefCell::new(Resources { owners: Vec::new(), old: 0 }));

pub fn new(data: Rc<dyn Any>) -> Result<Value> {
    heap::room_for_one(&mut RESOURCES.borrow_mut().owners)?;
    let owner = Userdata::new("resource", None, RESOURCES.borrow().owners.len().into())?;
    RESOURCES.borrow_mut().owners.push((owner, data));
    heap::count_outside(WEIGHT);
    Ok(owner.into())
}

/// The data, if the value is a resource with data of this type.
pub fn get<T: Any>(value: Value) -> Option<Rc<T>> {
    let place = value.as_userdata()?.payload().as_number()? as usize;
    let resources = RESOURCES.borrow();
    let (_, data) = resources.owners.get(place).filter(|(owner, _)| value.raw_equals((*owner).into()))?;
    data.clone().downcast().ok()
}

/// Moves those that the collector has just left unmarked to the end of the list. Gives their number, and the weight of
/// all the others.
pub(crate) fn sweep(has_marked_all: bool) -> (usize, usize) {
    let Resources { owners, old } = &mut *RESOURCES.borrow_mut();
    let first = if has_marked_all { 0 } else { *old };
    *old = first;
    for place in first..owners.len() {
        let owner = owners[place].0;
        if heap::is_marked(owner.pointer().cast()) {
            owner.raw().payload = (*old).into();
            owners.swap(*old, place);
            *old += 1;
        }
    }
    (owners.len() - *old, old.saturating_mul(WEIGHT))
}

/// Drops the data of the dead that [`sweep`] counted, once the heap can be used again.
pub(crate) fn finalise(count: usize) {
    let start = RESOURCES.borrow_mut().old;
    // A destructor may add to the list, so each is taken out before it runs.
    for place in (start..start + count).rev() {
        let (_, data) = RESOURCES.borrow_mut().owners.swap_remove(place);
        if let Some((moved, _)) = RESOURCES.borrow_mut().owners.get(place) {
            moved.raw().payload = place.into();
        }
        drop(data);
    }
}
