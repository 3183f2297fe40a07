namespace RnS.Testing;

/// <summary>What <c>tests/install-tools.sh</c> puts under <c>artifacts/tools</c>.</summary>
internal static class InstalledTools
{
    public static string Helm => Find("helm", "helm");

    public static string Schemas => Find("schemas", "node_modules");

    public static string Receiver => Find("receiver", "Aspire.Dashboard");

    private static string Find(string tool, string entry)
    {
        var path = Repository.Path("artifacts", "tools", tool, entry);
        if (!Path.Exists(path))
        {
            throw new FileNotFoundException($"{path} is missing. Run tests/install-tools.sh.");
        }

        return path;
    }
}
