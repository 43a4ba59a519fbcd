//! Boxes that a table owns, and that compiled code may therefore write into; see [`OWNED_BOX`].

use luauc_abi::object::{Header, OWNED_BOX};
use luauc_abi::value::{TAG_SHIFT, Tag};

use crate::Value;

impl Value {
    /// Goes with every read of a slot or an array element whose value may be kept. A box then never changes again.
    #[inline(always)]
    pub(crate) fn shared(self) -> Value {
        if self.bits().wrapping_sub(Tag::Other.bits()) < 2 << TAG_SHIFT {
            let header = self.address::<Header>();
            // SAFETY: both tags are those of live objects. One in read-only data is not owned, and so not written.
            unsafe {
                if (*header).extra == OWNED_BOX {
                    (*header).extra = 0;
                }
            }
        }
        self
    }
}
