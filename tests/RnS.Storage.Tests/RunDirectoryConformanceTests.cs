namespace RnS.Storage.Tests;

public sealed class RunDirectoryConformanceTests : RunStoreConformance, IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly RunDirectory _directory;

    public RunDirectoryConformanceTests() => _directory = RunDirectory.Create(_folder["run"], "run");

    private protected override IRunStore Store => _directory;

    private protected override string Run => _directory.Id;

    private protected override bool CanDelete => false;

    public void Dispose()
    {
        _directory.Dispose();
        _folder.Dispose();
    }
}
