//! Executable memory: placing compiled functions, linking them, and filing their call sites.

use std::io;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::{
    ExternalName, Signature, UserExternalName, {self},
};
use cranelift_codegen::{CompiledCode, FinalizedMachExceptionHandler, FinalizedRelocTarget};
use cranelift_frontend::FunctionBuilder;
use rustc_hash::FxHashMap;

use super::glue::Glue;
use crate::flow::graph::FunId;
use crate::runtime::Place;
use crate::runtime::code_map::{CallSite, CodeMap};
use crate::sys::memory::{Space, address_share};

const PAGE: usize = 4096;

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
    /// Small enough for every call to have a 32-bit displacement.
    space: Space,
    used: usize,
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
        let space = Space::reserve(address_share(1 << 30, 64), 32 << 20)?;
        Ok(Image {
            space,
            used: 0,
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
        let start = self.space.start + self.used;
        let mut end = start;
        for function in functions {
            self.addresses.insert(function.symbol, end);
            end = (end + function.code.code_buffer().len()).next_multiple_of(32);
        }
        let size = (end - start).next_multiple_of(PAGE);
        if self.used + size > self.space.size {
            return Err(io::Error::other("the program's machine code is too large"));
        }
        // SAFETY: these pages of our mapping are unused so far, and still writable.
        let memory = unsafe { std::slice::from_raw_parts_mut(start as *mut u8, size) };
        for function in functions {
            let (address, bytes) = (self.address(function.symbol), function.code.code_buffer());
            let placed = &mut memory[address - start..][..bytes.len()];
            placed.copy_from_slice(bytes);
            self.relocate(function, address, placed)?;
            file_call_sites(function, address, map);
        }
        // SAFETY: the same pages, which are never written again.
        if unsafe { libc::mprotect(start as *mut _, size, libc::PROT_READ | libc::PROT_EXEC) } != 0
        {
            return Err(io::Error::last_os_error());
        }
        self.used += size;
        self.code_bytes += end - start;
        Ok(())
    }

    fn relocate(&self, function: &Compiled, address: usize, placed: &mut [u8]) -> io::Result<()> {
        for reloc in function.code.buffer.relocs() {
            let (
                Reloc::X86CallPCRel4 | Reloc::X86PCRel4,
                FinalizedRelocTarget::ExternalName(ExternalName::User(name)),
            ) = (reloc.kind, &reloc.target)
            else {
                return Err(io::Error::other(format!(
                    "this processor needs {:?}",
                    reloc.target
                )));
            };
            let (target, at) = (
                self.address(function.imports[name.as_u32() as usize]),
                reloc.offset as usize,
            );
            let displacement = target as i64 + reloc.addend - (address + at) as i64;
            placed[at..at + 4].copy_from_slice(&(displacement as i32).to_le_bytes());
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
