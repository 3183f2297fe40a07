using RnS.Benchmarks;

var all = typeof(Benchmark)
    .Assembly.GetTypes()
    .Where(type => !type.IsAbstract && type.IsSubclassOf(typeof(Benchmark)))
    .Select(type => (Benchmark)Activator.CreateInstance(type)!)
    .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal)
    .ToList();
var chosen = all.FindAll(benchmark =>
    args is [var name, ..] && (name == benchmark.Name || (name == "speed" && benchmark.IsSpeed))
);
if (chosen.Count == 0)
{
    Console.Error.WriteLine("Name a benchmark, or 'speed' for all those marked *:");
    all.ForEach(benchmark =>
        Console.Error.WriteLine($"  {benchmark.Name, -14}{(benchmark.IsSpeed ? '*' : ' ')} {benchmark.Description}")
    );
    return 2;
}

foreach (var benchmark in chosen)
{
    Console.WriteLine($"## {benchmark.Name}: {benchmark.Description}");
    await benchmark.RunAsync(args[1..]);
    Console.WriteLine();
}

return Environment.ExitCode;
