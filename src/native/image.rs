//! Executable memory: placing compiled functions, linking them, and filing their call sites.

use std::io;

use cranelift_codegen::ir::{self, ExternalName, Signature, UserExternalName};
use cranelift_codegen::{CompiledCode, FinalizedMachExceptionHandler, FinalizedRelocTarget};
use cranelift_frontend::FunctionBuilder;
use rustc_hash::FxHashMap;

use super::glue::Glue;
use crate::flow::graph::FunId;
use crate::runtime::{CallSite, CodeMap, Place};
use crate::sys::code::CodePages;
use crate::sys::processor;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LinkSymbol {
    Function(FunId),
    Glue(Glue),
}

/// A function in machine code, with the symbols that its relocations number.
pub(crate) struct Compiled {
    pub symbol: LinkSymbol,
    pub code: CompiledCode,
    pub imports: Vec<LinkSymbol>,
}

pub(crate) struct Image {
    pages: CodePages,
    addresses: FxHashMap<LinkSymbol, usize>,
    pub code_bytes: usize,
}

impl LinkSymbol {
    pub fn import(self, b: &mut FunctionBuilder<'_>, signature: Signature) -> ir::FuncRef {
        let name = match self {
            LinkSymbol::Function(id) => UserExternalName::new(0, id.0),
            LinkSymbol::Glue(glue) => UserExternalName::new(1, glue as u32),
        };
        let name = ExternalName::User(b.func.declare_imported_user_function(name));
        let signature = b.import_signature(signature);
        b.import_function(ir::ExtFuncData {
            name,
            signature,
            colocated: true,
            patchable: false,
        })
    }

    pub fn imported_by(function: &ir::Function) -> Vec<LinkSymbol> {
        let symbol = |name: &UserExternalName| match name.namespace {
            0 => LinkSymbol::Function(FunId(name.index)),
            _ => LinkSymbol::Glue(Glue::ALL[name.index as usize]),
        };
        function
            .params
            .user_named_funcs()
            .values()
            .map(symbol)
            .collect()
    }
}

impl Image {
    pub fn new() -> io::Result<Image> {
        Ok(Image {
            pages: CodePages::reserve()?,
            addresses: FxHashMap::default(),
            code_bytes: 0,
        })
    }

    pub fn address(&self, symbol: LinkSymbol) -> usize {
        self.addresses[&symbol]
    }

    pub fn function_count(&self) -> usize {
        self.addresses.len()
    }

    /// Adds functions that refer only to each other and to those added before.
    pub fn add(&mut self, functions: &[Compiled], map: &mut CodeMap) -> io::Result<()> {
        let start = self.pages.next_address();
        let mut end = start;
        for function in functions {
            self.addresses.insert(function.symbol, end);
            end = (end + function.code.code_buffer().len()).next_multiple_of(32);
        }
        let mut memory = vec![0; end - start];
        for function in functions {
            let (address, bytes) = (self.address(function.symbol), function.code.code_buffer());
            let placed = &mut memory[address - start..][..bytes.len()];
            placed.copy_from_slice(bytes);
            self.relocate(function, address, placed)?;
            file_call_sites(function, address, map);
        }
        self.pages.add(&memory)?;
        self.code_bytes += end - start;
        Ok(())
    }

    fn relocate(&self, function: &Compiled, address: usize, placed: &mut [u8]) -> io::Result<()> {
        for reloc in function.code.buffer.relocs() {
            let FinalizedRelocTarget::ExternalName(ExternalName::User(name)) = &reloc.target else {
                return Err(io::Error::other(format!(
                    "this processor needs {:?}",
                    reloc.target
                )));
            };
            let (target, at) = (
                self.address(function.imports[name.as_u32() as usize]),
                reloc.offset as usize,
            );
            let target = target as i64 + reloc.addend;
            processor::relocate(reloc.kind, &mut placed[at..], address + at, target)?;
        }
        Ok(())
    }
}

fn file_call_sites(function: &Compiled, address: usize, map: &mut CodeMap) {
    let buffer = &function.code.buffer;
    let (locations, stack_maps) = (buffer.get_srclocs_sorted(), buffer.user_stack_maps());
    for call in buffer.call_sites() {
        let location =
            locations.get(locations.partition_point(|location| location.end < call.ret_addr));
        let location = location
            .filter(|location| location.start < call.ret_addr && !location.loc.is_default());
        let mut site = CallSite {
            frame_size: call.frame_offset.unwrap_or(0),
            roots: Box::default(),
            handler: match call.exception_handlers {
                [FinalizedMachExceptionHandler::Default(offset)] => address + *offset as usize,
                _ => 0,
            },
            place: location.map_or(Place::UNKNOWN, |location| Place(location.loc.bits())),
        };
        if let Ok(index) = stack_maps.binary_search_by_key(&call.ret_addr, |entry| entry.0) {
            let (_, span, stack_map) = &stack_maps[index];
            site.frame_size = *span;
            site.roots = stack_map.entries().map(|(_, offset)| offset).collect();
        }
        if function.symbol == LinkSymbol::Glue(Glue::Enter) {
            map.entry_return = address + call.ret_addr as usize;
        }
        map.calls.insert(address + call.ret_addr as usize, site);
    }
}
