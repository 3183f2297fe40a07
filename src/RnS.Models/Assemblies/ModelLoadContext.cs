using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.Loader;

namespace RnS.Models.Assemblies;

/// <summary>
/// Keeps a model's dependencies apart from those of RnS. Only the assembly of the model contract is shared.
/// </summary>
internal sealed class ModelLoadContext(string path, AssemblyDependencyResolver resolver) : AssemblyLoadContext(path)
{
    /// <summary>
    /// A context is never unloaded, so a silo keeps one for each version of a model, not one for each run.
    /// </summary>
    private static readonly ConcurrentDictionary<string, Lazy<Assembly>> Loaded = [];

    private static readonly Assembly Contract = typeof(IModel).Assembly;

    /// <summary>
    /// The assembly, and the hashes of it and of the dependencies that it brings, by their paths from
    /// <paramref name="directory"/>.
    /// </summary>
    public static (Assembly Assembly, IReadOnlyDictionary<string, string> Hashes) Open(string path, string directory)
    {
        var resolver = new AssemblyDependencyResolver(path);
        var files = new List<string> { path };
        for (var i = 0; i < files.Count; i++)
        {
            files.AddRange(
                References(files[i]).Select(name => Resolve(resolver, name)).OfType<string>().Except(files).ToList()
            );
        }

        var hashes = FileHashes.Of(files.Select(file => Path.GetRelativePath(directory, file)), directory);
        var version = string.Join(' ', hashes.Values.Prepend(path));
        return (
            Loaded.GetOrAdd(version, _ => new(() => new ModelLoadContext(path, resolver).LoadAll(files))).Value,
            hashes
        );
    }

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        if (assemblyName.Name == Contract.GetName().Name)
        {
            return Contract;
        }

        return Resolve(resolver, assemblyName) is { } file ? LoadCopy(file) : null;
    }

    protected override nint LoadUnmanagedDll(string unmanagedDllName) =>
        resolver.ResolveUnmanagedDllToPath(unmanagedDllName) is { } file ? LoadUnmanagedDllFromPath(file) : 0;

    private static string? Resolve(AssemblyDependencyResolver resolver, AssemblyName name) =>
        name.Name == Contract.GetName().Name ? null : resolver.ResolveAssemblyToPath(name);

    private static List<AssemblyName> References(string file)
    {
        using var image = new PEReader(File.OpenRead(file));
        if (!image.HasMetadata)
        {
            throw new BadImageFormatException("It holds no managed code.");
        }

        var metadata = image.GetMetadataReader();
        return
        [
            .. metadata.AssemblyReferences.Select(handle => metadata.GetAssemblyReference(handle).GetAssemblyName()),
        ];
    }

    /// <summary>
    /// Loads all the files now and returns the first one's assembly. A dependency that was loaded only on first use
    /// could have changed since it was hashed.
    /// </summary>
    private Assembly LoadAll(List<string> files) => files.ConvertAll(LoadCopy)[0];

    /// <summary>
    /// Loads a file's bytes rather than its path. The runtime maps each path only once, so rebuilding a model would
    /// otherwise corrupt the running copy, or leave the old code in use.
    /// </summary>
    private Assembly LoadCopy(string file)
    {
        var symbolFile = Path.ChangeExtension(file, ".pdb");
        using var code = File.OpenRead(file);
        using var symbols = File.Exists(symbolFile) ? File.OpenRead(symbolFile) : null;
        return LoadFromStream(code, symbols);
    }
}
