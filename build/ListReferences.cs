#:property PublishAot=false

// Prints a line for each managed assembly in a folder: its file name, and then those of the assemblies it refers to.
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

foreach (var file in Directory.GetFiles(args[0], "*.dll"))
{
    using var image = new PEReader(File.OpenRead(file));
    if (image.HasMetadata)
    {
        var metadata = image.GetMetadataReader();
        var references = metadata.AssemblyReferences.Select(handle =>
            metadata.GetString(metadata.GetAssemblyReference(handle).Name) + ".dll"
        );
        Console.WriteLine(string.Join(' ', references.Prepend(Path.GetFileName(file))));
    }
}
