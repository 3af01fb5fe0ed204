"""A shorter way through Numba for functions that are only ever inlined.

Numba optimises each function and makes machine code of it, and does so again within every caller. That is most of the
time of a compile. It also merges stores to different fields before LLVM knows the record to be local, which keeps
loops off the vector lanes.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numba
from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.typing.templates import AbstractTemplate, infer_global


class _Unoptimised(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def enters_python(self) -> bool:
        return any(it.name == "numba_gil_ensure" for it in self._final_module.functions)


class _InlinedOnly(Compiler):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._arguments = arguments

    def compile_extra(self, function: Any) -> Any:
        state = self.state
        context, library = state.targetctx, _Unoptimised(state.targetctx.codegen(), function.__qualname__)
        state.library, state.flags = library, state.flags.copy()
        state.flags.no_compile = True
        result = super().compile_extra(function)
        if library.enters_python():  # as a print does, which needs all that Numba usually sets up
            return Compiler(*self._arguments).compile_extra(function)
        entry = object().__sizeof__  # only a key, which Numba wants to be a built-in method
        context.insert_user_function(entry, result.fndesc, [library])
        return result._replace(entry_point=entry)


@cache
def inline(function: Callable[..., Any], *, optimised_first: bool = False, **options: Any) -> None:
    """Let compiled code call a function. It is typed once for each set of arguments, whoever the caller is."""

    @cache
    def dispatcher() -> Any:
        bare: Any = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
        return numba.njit(pipeline_class=Compiler if optimised_first else _InlinedOnly, **bare, **options)(function)

    class Template(AbstractTemplate):
        key = function

        def generic(self, given: Any, keywords: Any) -> Any:
            return types.Dispatcher(dispatcher()).get_call_type(self.context, given, keywords)

        def get_impl_key(self, called: Any) -> Any:
            return dispatcher().get_overload(called.args)

    infer_global(function, types.Function(Template))
