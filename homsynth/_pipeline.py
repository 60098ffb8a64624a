"""Numba's pipeline, changed so that a kernel and all its routines are optimised and assembled once, together.

By itself Numba optimises and assembles every function with copies of all that it calls, so the innermost routines
pay as many times as they are deep.
"""

import re
from typing import Any, ClassVar

import llvmlite.binding as llvm
from numba import _dynfunc, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from homsynth._collector import collector_paused

_ON_VECTORS = re.compile(r"llvm\.\w+\.v\d+f64")
_UNUSED_PASSES = (
    "WithLifting",
    "InlineClosureLikes",
    "RewriteDynamicRaises",
    "MakeFunctionToJitFunction",
    "InlineInlinables",
    "FindLiterallyCalls",
    "LiteralUnroll",
    "LiteralPropagationSubPipelinePass",
    "InlineOverloads",
)
"""They serve closures, comprehensions, exceptions and the like, which kernels do without."""


class _RoutineLibrary(JITCodeLibrary):
    """A routine's instructions as they were written. They become machine code only inside a kernel."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True


class _KernelLibrary(JITCodeLibrary):
    def add_linking_library(self, library: Any) -> None:
        if library not in self._linking_libraries:
            super().add_linking_library(library)
            for callee in library._linking_libraries if isinstance(library, _RoutineLibrary) else ():
                self.add_linking_library(callee)

    def finalize(self) -> None:
        module = self._final_module
        entries = {value.name for value in (*module.functions, *module.global_variables) if not value.is_declaration}
        for library in self._linking_libraries:
            module.link_in(library._final_module, preserve=True)
        for value in (*module.functions, *module.global_variables):
            if not value.is_declaration and value.name not in entries:
                value.linkage = llvm.Linkage.internal  # So it is dropped once it is inlined, or if it is never used.
        tuning = llvm.create_pipeline_tuning_options()
        tuning.speed_level, tuning.slp_vectorization = 2, False
        # Kernels on lanes are vectors already, and gain nothing that would repay the longer wait for the compiler.
        has_lanes = any(_ON_VECTORS.match(function.name) for function in module.functions)
        tuning.loop_vectorization = tuning.loop_unrolling = not has_lanes
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(module, builder)
        module.verify()
        self._finalize_final_module()


class _RememberedTyping:
    """Numba tries every implementation of an operator each time that it meets one."""

    _signatures: ClassVar[dict[Any, Any]] = {}

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        if isinstance(function, types.Dispatcher):  # Or it is compiled anew for each constant and width of integer.
            arguments = [types.intp if isinstance(each, types.Integer) else types.unliteral(each) for each in arguments]
        key = function, tuple(arguments), tuple(dict(keywords).items())
        if self._signatures.get(key) is None:
            self._signatures[key] = self._context.resolve_function_type(function, arguments, keywords)
        return self._signatures[key]


class KernelCompiler(Compiler):
    library_class: Any = _KernelLibrary

    def compile_extra(self, function: Any) -> Any:
        with collector_paused():
            return super().compile_extra(function)

    def define_pipelines(self) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        self.state.library.enable_object_caching()
        self.state.typingctx = _RememberedTyping(self.state.typingctx)
        pipelines = super().define_pipelines()
        for pipeline in pipelines:
            pipeline.passes = [step for step in pipeline.passes if step[0].__name__ not in _UNUSED_PASSES]
            pipeline.finalize()
        return pipelines


class RoutineCompiler(KernelCompiler):
    library_class = _RoutineLibrary

    def define_pipelines(self) -> Any:
        self.state.targetctx = self.state.targetctx.subtarget(get_executable=_name_only)
        return super().define_pipelines()


def _name_only(library: Any, function: Any, environment: Any) -> Any:
    """Numba files a routine under the object by which Python would call it. Python never does."""
    return _dynfunc.make_function(function.lookup_module(), function.qualname, "", 0, environment, (library,))
