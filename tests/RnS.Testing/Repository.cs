namespace RnS.Testing;

/// <summary>Places in the checkout that the tests were built from.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(new(AppContext.BaseDirectory));

    /// <summary>A project's build output, in the configuration of the running tests.</summary>
    public static string Output(string project) =>
        Path("artifacts", "bin", project, new DirectoryInfo(AppContext.BaseDirectory).Name);

    public static string Path(params string[] parts) => System.IO.Path.Combine([Root, .. parts]);

    private static string FindRoot(DirectoryInfo start)
    {
        for (var directory = start; directory is not null; directory = directory.Parent)
        {
            if (directory.GetFiles("RnS.Distributed.sln").Length > 0)
            {
                return directory.FullName;
            }
        }

        throw new InvalidOperationException("The tests must run inside the checkout.");
    }
}
