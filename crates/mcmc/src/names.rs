//! Enums whose variants users type by name.

use std::fmt::Display;

use strum::VariantArray;

use crate::error::Invalid;

/// Declares an enum that is parsed, shown and stored in kebab case. The text after its name says
/// what it is, for the error of an unknown name.
#[doc(hidden)]
#[macro_export]
macro_rules! named {
    ($(#[$meta:meta])* pub enum $name:ident: $noun:literal $variants:tt) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[derive(strum::Display, strum::IntoStaticStr, strum::VariantArray)]
        #[serde(rename_all = "kebab-case")]
        #[strum(serialize_all = "kebab-case")]
        pub enum $name $variants

        impl $name {
            #[doc = concat!("Every ", $noun, ".")]
            pub fn all() -> &'static [Self] {
                strum::VariantArray::VARIANTS
            }

            /// The name that users type and tables hold.
            pub fn name(self) -> &'static str {
                self.into()
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::Invalid;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::parse_name($noun, text)
            }
        }
    };
}

/// The variant that `text` names, in any case and with `_` for `-`. `noun` says what it is.
pub fn parse_name<T: VariantArray + Display + Copy>(noun: &str, text: &str) -> Result<T, Invalid> {
    let wanted = text.trim().to_ascii_lowercase().replace('_', "-");
    T::VARIANTS.iter().copied().find(|variant| variant.to_string() == wanted).ok_or_else(|| {
        let names: Vec<String> = T::VARIANTS.iter().map(T::to_string).collect();
        Invalid::new(format!("unknown {noun} `{text}`; choose from {}", names.join(", ")))
    })
}
