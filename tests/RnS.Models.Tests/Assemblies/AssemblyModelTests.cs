using System.Reflection;
using System.Reflection.Emit;

namespace RnS.Models.Tests.Assemblies;

/// <summary>
/// The assemblies are emitted, which is far quicker than a build. Each model returns a number held by its dependency.
/// </summary>
public sealed class AssemblyModelTests : IDisposable
{
    /// <summary>The name of a library that RnS has loaded too, with other contents.</summary>
    private const string Dependency = "MathNet.Numerics";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(null)]
    [InlineData("Ward.Model")]
    [InlineData("Model")]
    public void A_model_runs_with_its_own_dependency_and_our_contract(string? type)
    {
        var spec = Build(42, "Ward.Model");
        File.Copy(typeof(IModel).Assembly.Location, _folder["bin/RnS.Core.dll"]);
        var model = (spec with { Type = type }).Open();
        Assert.Equal([42, 42], model.Sample(Simulate.System(), 2));
        Assert.Equal([$"bin/{Dependency}.dll", "bin/Ward.dll"], model.Fingerprint().Keys);
    }

    [Fact]
    public void A_rebuilt_model_runs_as_its_new_self_beside_the_old()
    {
        var old = Build(1, "Ward.Model").Open();
        var rebuilt = Build(2, "Ward.Model").Open();
        Assert.Equal([1, 2], [old.Sample(Simulate.System(), 1)[0], rebuilt.Sample(Simulate.System(), 1)[0]]);
        Assert.NotEqual(old.Fingerprint(), rebuilt.Fingerprint());
    }

    [Fact]
    public void What_cannot_be_loaded_is_explained()
    {
        var spec = Build(1, "Ward.Day", "Ward.Night");
        _folder.Write("bin/notes.dll", "Not an assembly.");
        Assert.Contains("one of: Ward.Day, Ward.Night", spec.Refusal().Message);
        Assert.Contains("Did you mean 'Ward.Night'?", (spec with { Type = "Ward.Nihgt" }).Refusal().Message);
        Assert.Contains("Has it been built?", (spec with { Path = "Ward.dll" }).Refusal().Message);
        Assert.Contains("cannot be loaded", (spec with { Path = "bin/notes.dll" }).Refusal().Message);
        Assert.Contains("no public class", (spec with { Path = $"bin/{Dependency}.dll" }).Refusal().Message);
    }

    private AssemblySpec Build(double value, params string[] models)
    {
        Directory.CreateDirectory(_folder["bin"]);
        var library = new PersistedAssemblyBuilder(new(Dependency), typeof(object).Assembly);
        var holder = library.DefineDynamicModule(Dependency).DefineType("Holder", TypeAttributes.Public);
        var number = holder.DefineMethod(
            "Number",
            MethodAttributes.Public | MethodAttributes.Static,
            typeof(double),
            []
        );
        number.GetILGenerator().Emit(OpCodes.Ldc_R8, value);
        number.GetILGenerator().Emit(OpCodes.Ret);
        holder.CreateType();
        library.Save(_folder[$"bin/{Dependency}.dll"]);

        var ward = new PersistedAssemblyBuilder(new("Ward"), typeof(object).Assembly);
        var module = ward.DefineDynamicModule("Ward");
        foreach (var name in models)
        {
            var type = module.DefineType(name, TypeAttributes.Public, typeof(object), [typeof(IModel)]);
            var code = type.DefineMethod(
                    nameof(IModel.Simulate),
                    MethodAttributes.Public | MethodAttributes.Virtual,
                    typeof(Outputs),
                    [typeof(SimulatedSystem), typeof(Replication)]
                )
                .GetILGenerator();
            code.Emit(OpCodes.Call, number);
            code.Emit(OpCodes.Newobj, typeof(Outputs).GetConstructor([typeof(double)])!);
            code.Emit(OpCodes.Ret);
            type.CreateType();
        }

        ward.Save(_folder["bin/Ward.dll"]);
        return new("bin/Ward.dll", null, _folder.Root);
    }
}
