//! The stored form of a handle: a struct, or the text `index:generation` where there can be none, as in the key of
//! a JSON map.

use core::any::type_name;
use core::fmt;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::ser::Impossible;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Handle;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Handle")]
struct Parts {
    index: u32,
    generation: u32,
}

impl Serialize for Handle {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (index, generation) = (self.index() as u32, self.generation());
        // A serializer that takes no structs says so with this type. `TypeId` would need both to be `'static`.
        if type_name::<S::SerializeStruct>() == type_name::<Impossible<S::Ok, S::Error>>() {
            serializer.collect_str(&format_args!("{index}:{generation}"))
        } else {
            Parts { index, generation }.serialize(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Handle {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let parts = deserializer.deserialize_struct("Handle", &["index", "generation"], EitherForm)?;
        Ok(Self::new(parts.index as usize, parts.generation))
    }
}

struct EitherForm;

impl<'de> Visitor<'de> for EitherForm {
    type Value = Parts;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a handle, with an index and a generation")
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Parts, A::Error> {
        Parts::deserialize(MapAccessDeserializer::new(fields))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, fields: A) -> Result<Parts, A::Error> {
        Parts::deserialize(SeqAccessDeserializer::new(fields))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Parts, E> {
        let parse = |(index, generation): (&str, &str)| {
            Some(Parts { index: index.parse().ok()?, generation: generation.parse().ok()? })
        };
        text.split_once(':').and_then(parse).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }
}
