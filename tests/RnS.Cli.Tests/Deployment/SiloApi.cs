using System.Net.Http.Json;
using System.Security.Cryptography.X509Certificates;
using RnS.Results;

namespace RnS.Cli.Tests.Deployment;

/// <summary>HTTP to one silo, with its token and, for HTTPS, the authority of its certificate.</summary>
internal sealed class SiloApi : HttpClient
{
    /// <summary>
    /// An experiment on the model that <c>deploy/models</c> installs. The cost is near r + 1 / (r (r - 1)), far lowest
    /// at r = 2.
    /// </summary>
    public const string Queue = """
        {goal: minimize, delta: 0.2, seed: 1, model: {installed: queue},
         systems: [{name: slow, rate: 1.1}, {name: right, rate: 2}, {name: fast, rate: 4}]}
        """;

    /// <summary>A built-in experiment with a clear winner of the same name.</summary>
    public const string Builtin = """
        {goal: maximize, delta: 0.5, seed: 1, model: {builtin: distribution},
         systems: [{name: right, family: normal, mean: 1, sd: 1},
                   {name: rival, count: 30, family: normal, mean: 0, sd: 1}]}
        """;

    public SiloApi(string url, string token, string? authority = null)
        : base(
            new SocketsHttpHandler
            {
                UseProxy = false,
                SslOptions = { CertificateChainPolicy = authority is null ? null : Trust(authority) },
            }
        )
    {
        BaseAddress = new(url);
        DefaultRequestHeaders.Authorization = new("Bearer", token);
    }

    public async Task SubmitAsync(string run, string experiment)
    {
        using var answer = await PutAsync($"/api/v1/runs/{run}", new StringContent(experiment));
        Assert.True(answer.IsSuccessStatusCode, await answer.Content.ReadAsStringAsync());
    }

    public async Task<SelectionResult> ResultAsync(string run)
    {
        RunStatus? status = null;
        await TestProcess.UntilAsync($"{run} ends", async () =>
        {
            status = await this.GetFromJsonAsync<RunStatus>($"/api/v1/runs/{run}", Results.Json.Compact);
            return status!.State != RunState.Running;
        });
        return status!.Result!;
    }

    private static X509ChainPolicy Trust(string authority)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        policy.CustomTrustStore.ImportFromPemFile(authority);
        return policy;
    }
}
