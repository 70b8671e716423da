"""The whole model: its tables, and the checks between them."""

from collections.abc import Iterator

from spont.model.base.errors import Fault, ModelError
from spont.model.base.table import checked
from spont.model.definition import ModelDefinition
from spont.model.definition import key_of_member as key_of_member
from spont.model.definition import named_tables as named_tables
from spont.model.definition import plate_of as plate_of
from spont.model.definition import supports_of as supports_of
from spont.model.source.document import located
from spont.model.validation.activation import activation_faults
from spont.model.validation.counts import count_faults
from spont.model.validation.references import reference_faults


class Model(ModelDefinition):
    """A model file's tables, under the same names. Tables may be given as dictionaries."""

    def _faults(self) -> Iterator[Fault]:
        """Stop at the first check that fails, as each relies on those before it."""
        for check in count_faults, reference_faults, activation_faults:
            if faults := ModelError(check(self)).faults:
                return iter(dict.fromkeys(faults))
        return iter(())


def validated(data: object) -> Model:
    """A checked model from a file's data, or a checked copy of one that may have been edited."""
    with located(data):
        return checked(Model, data)
