using RnS.Storage;

namespace RnS.Grains.Tests;

public sealed class MemoryRunStoreConformanceTests : RunStoreConformance
{
    private protected override IRunStore Store { get; } = new MemoryRunStore();
}
