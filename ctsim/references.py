"""A named tuple by reference, for kernels.

numba passes a tuple as all its parts, and each array as seven numbers. For a run's state that is
hundreds of arguments at every call, which is slow to run and far slower to compile.
"""

import hashlib
from typing import TYPE_CHECKING, Any, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

Fields = TypeVar("Fields")


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        digest = hashlib.sha256(f"{target.fields}{target}".encode()).hexdigest()[:12]
        super().__init__(f"{target.instance_class.__name__}_{digest}")

    @property
    def key(self) -> Any:
        return self.target

    def type_of(self, name: str) -> Any:
        """A named tuple within is a reference in turn."""
        kind = self.target[self.target.fields.index(name)]
        return Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


register_model(Reference)(models.OpaqueModel)


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.type_of(name) if name in reference.target.fields else None


@lower_getattr_generic(Reference)
def _read_field(context: Any, builder: Any, reference: Reference, address: Any, name: str) -> Any:
    target, kind = reference.target, reference.type_of(name)
    layout = ir.LiteralStructType([context.get_value_type(part) for part in target])
    offset = layout.get_element_offset(context.target_data, target.fields.index(name))
    address = builder.gep(address, [cgutils.intp_t(offset)], inbounds=True)
    if isinstance(kind, Reference):
        return address
    return builder.load(builder.bitcast(address, context.get_value_type(kind).as_pointer()))


if TYPE_CHECKING:

    def by_reference(fields: Fields) -> Fields: ...

else:

    @intrinsic
    def by_reference(context: Any, fields: Any) -> Any:
        """Within a `loop`: the same fields, to be read by name, until that loop returns."""

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            copy = cgutils.alloca_once_value(builder, arguments[0])
            return builder.bitcast(copy, cgutils.voidptr_t)

        return Reference(fields)(fields), generate
