"""The fields that a kind of message can hold, and those that one does hold, at any depth."""

from command_line import output_of
from google.protobuf import descriptor_pb2, descriptor_pool


def compile_protos(folder, files, scratch):
    """A pool of the messages in these .proto files, whose names are relative to `folder`."""
    flags = "--include_imports", f"--descriptor_set_out={scratch / 'protos.binpb'}"
    output_of("protoc", *flags, *files, cwd=folder)
    pool = descriptor_pool.DescriptorPool()
    for file in descriptor_pb2.FileDescriptorSet.FromString(
        (scratch / "protos.binpb").read_bytes()
    ).file:
        pool.Add(file)
    return pool


def declared(descriptor):
    """Each field as MESSAGE.FIELD, and each value of their enums but the default."""
    names = set()
    for field in descriptor.fields if descriptor.full_name.startswith("grouppath") else []:
        names.add(f"{descriptor.name}.{field.name}")
        if field.message_type:
            names |= declared(field.message_type)
        elif field.enum_type:
            names |= {value.name for value in field.enum_type.values if value.number}
    return names


def used(message):
    names = set()
    for field, value in message.ListFields():
        names.add(f"{message.DESCRIPTOR.name}.{field.name}")
        for one in value if field.is_repeated else [value]:
            if field.message_type:
                names |= used(one)
            elif field.enum_type:
                names.add(field.enum_type.values_by_number[one].name)
    return names
