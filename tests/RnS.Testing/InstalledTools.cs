namespace RnS.Testing;

/// <summary>What <c>tests/install-tools.sh</c> puts under <c>artifacts/tools</c>.</summary>
internal static class InstalledTools
{
    public static string Helm => Find("helm", "helm");

    public static string Schemas => Find("schemas", "node_modules");

    public static string Receiver => Find("receiver", "Aspire.Dashboard");

    private static string Find(string tool, string entry) =>
        Repository.Path("artifacts", "tools", tool, entry) is var path && Path.Exists(path)
            ? path
            : throw new FileNotFoundException($"{path} is missing. Run tests/install-tools.sh.");
}
