//! `IInfoListener`: the name and the colour of the track.

use vst3::ComRef;
use vst3::Steinberg::Vst::ChannelContext::{IInfoListenerTrait, kChannelColorKey, kChannelNameKey};
use vst3::Steinberg::Vst::{IAttributeList, IAttributeListTrait, String128};
use vst3::Steinberg::{kResultOk, tresult};

use super::answer;
use super::component::Component;
use crate::Processor;

impl<P: Processor> IInfoListenerTrait for Component<P> {
    unsafe fn setChannelContextInfos(&self, list: *mut IAttributeList) -> tresult {
        answer(|| {
            // SAFETY: the host lends the list for this call.
            let list = unsafe { ComRef::from_raw(list) }?;
            let mut name: String128 = [0; 128];
            let mut argb = 0;
            // SAFETY: both have room for what is asked.
            let has_colour = unsafe {
                list.getString(kChannelNameKey, name.as_mut_ptr(), size_of_val(&name) as u32);
                list.getInt(kChannelColorKey, &mut argb) == kResultOk
            };
            let name = name.split(|&unit| unit == 0).next().unwrap_or_default();
            let [.., red, green, blue] = argb.to_be_bytes();
            let colour = has_colour.then_some([red, green, blue]);
            self.plugin.instance.link.set_label(String::from_utf16_lossy(name), colour);
            Some(kResultOk)
        })
    }
}
