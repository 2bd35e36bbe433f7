//! Signatures as text, one declaration a line.

use super::{Room, TypePrinter};
use crate::types::typed::Symbol;
use crate::types::{
    ConstructorInfo, DeclKind, Entry, FieldInfo, ModuleType, TypeCon, TypeDecl, Variance,
};

impl TypePrinter<'_> {
    /// Each entry on lines of its own.
    pub fn entries(&mut self, entries: &[Entry]) -> String {
        let mut follows_type = false;
        let lines = entries.iter().map(|entry| {
            let text = match *entry {
                Entry::Type(con, true) if follows_type => self.type_decl("and", con),
                _ => self.entry(entry),
            };
            follows_type = matches!(entry, Entry::Type(..));
            text + "\n"
        });
        lines.collect()
    }

    pub fn entry(&mut self, entry: &Entry) -> String {
        self.numbers_homonyms = false;
        self.forget_variables();
        match entry {
            Entry::Value(info) => format!("val {} : {}", value_name(&info.name), self.ty(info.ty)),
            Entry::Type(con, _) => self.type_decl("type", *con),
            Entry::Extension(info) if info.owner == TypeCon::EXN => {
                format!("exception {}", self.constructor(info))
            }
            Entry::Extension(info) => format!(
                "type {} += {}",
                self.ty(info.result),
                self.constructor(info)
            ),
            Entry::Module(info) => match &info.alias {
                Some(target) => format!("module {} = {target}", info.name),
                None => format!(
                    "module {} : {}",
                    info.name,
                    self.module_named(&info.name, &info.ty)
                ),
            },
            Entry::ModuleType(info) => format!(
                "module type {} = {}",
                info.name,
                self.module_named(&info.name, &info.ty)
            ),
        }
    }

    fn module_named(&mut self, name: &Symbol, ty: &ModuleType) -> String {
        self.place.push(name.clone());
        let text = self.module_type(ty);
        self.place.pop();
        text
    }

    fn module_type(&mut self, ty: &ModuleType) -> String {
        match ty {
            ModuleType::Error => "_".into(),
            ModuleType::Signature(signature) if signature.entries.is_empty() => "sig end".into(),
            ModuleType::Signature(signature) => {
                let visible: Vec<Entry> = signature.visible(self.types).cloned().collect();
                let lines: String = self
                    .entries(&visible)
                    .lines()
                    .flat_map(|line| ["  ", line, "\n"])
                    .collect();
                format!("sig\n{lines}end")
            }
            ModuleType::Functor(functor) => {
                let param = functor.param.as_ref().map(|param| {
                    format!(
                        "{} : {}",
                        param.name,
                        self.module_named(&param.name, &param.ty)
                    )
                });
                format!(
                    "functor ({}) -> {}",
                    param.unwrap_or_default(),
                    self.module_type(&functor.result)
                )
            }
        }
    }

    fn type_decl(&mut self, keyword: &str, con: TypeCon) -> String {
        self.forget_variables();
        let decl = self.types.decl(con);
        let mut text = format!("{keyword} {}{}", self.params(decl), decl.name);
        let private = if decl.private { "private " } else { "" };
        let is_included =
            !self.place.is_empty() && *decl.modules != self.place && decl.expansion().is_none();
        let equal = match decl.link.or(decl.manifest) {
            _ if is_included => Some(format!("{}{}", self.arguments(decl), self.con(con))),
            Some(ty) if decl.expansion().is_none() => Some(format!("{private}{}", self.ty(ty))),
            other => other.map(|ty| self.ty(ty)),
        };
        let definition = match &decl.kind {
            DeclKind::Abstract => None,
            DeclKind::Extensible => Some("..".into()),
            DeclKind::Variant(all) if all.is_empty() => Some("|".into()),
            DeclKind::Variant(all) => Some(
                all.iter()
                    .map(|info| self.constructor(info))
                    .collect::<Vec<_>>()
                    .join(" | "),
            ),
            DeclKind::Record(_) => Some(self.record(con)),
        };
        for part in equal
            .into_iter()
            .chain(definition.map(|definition| format!("{private}{definition}")))
        {
            text.extend([" = ", &part]);
        }
        text
    }

    /// The parameters before a declared name, with their signs if nothing else shows them.
    fn params(&mut self, decl: &TypeDecl) -> String {
        let is_opaque = matches!(decl.kind, DeclKind::Abstract) && decl.expansion().is_none();
        let params =
            decl.params
                .iter()
                .zip(&decl.variance)
                .map(|(&param, &variance)| match variance {
                    Variance::COVARIANT if is_opaque => format!("+{}", self.ty(param)),
                    Variance::CONTRAVARIANT if is_opaque => format!("-{}", self.ty(param)),
                    _ => self.ty(param),
                });
        before_name(params.collect())
    }

    fn arguments(&mut self, decl: &TypeDecl) -> String {
        before_name(decl.params.iter().map(|&param| self.ty(param)).collect())
    }

    pub fn constructor(&mut self, info: &ConstructorInfo) -> String {
        let name = if &*info.name == "::" {
            "(::)"
        } else {
            &info.name
        };
        let args = match self.types.inline_record(info) {
            Some(record) => self.record(record),
            None if info.args.is_empty() => return name.into(),
            None => info
                .args
                .iter()
                .map(|&arg| self.within(arg, Room::Name))
                .collect::<Vec<_>>()
                .join(" * "),
        };
        format!("{name} of {args}")
    }

    fn record(&mut self, con: TypeCon) -> String {
        let fields: String = self
            .types
            .fields(con)
            .iter()
            .map(|info| self.field(info) + "; ")
            .collect();
        format!("{{ {fields}}}")
    }

    pub fn field(&mut self, info: &FieldInfo) -> String {
        let quantified: Vec<String> = info.quantified.iter().map(|&var| self.ty(var)).collect();
        let dot = if quantified.is_empty() { "" } else { ". " };
        let mutable = if info.mutable { "mutable " } else { "" };
        format!(
            "{mutable}{} : {}{dot}{}",
            info.name,
            quantified.join(" "),
            self.ty(info.ty)
        )
    }
}

fn before_name(params: Vec<String>) -> String {
    match params.as_slice() {
        [] => String::new(),
        [only] => format!("{only} "),
        _ => format!("({}) ", params.join(", ")),
    }
}

/// An operator is named in brackets.
pub(super) fn value_name(name: &str) -> String {
    let is_word = name
        .chars()
        .all(|c| c.is_alphanumeric() || c == '_' || c == '\'');
    let is_keyword = matches!(
        name,
        "or" | "mod" | "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr"
    );
    if is_word && !is_keyword {
        name.into()
    } else {
        format!("( {name} )")
    }
}
