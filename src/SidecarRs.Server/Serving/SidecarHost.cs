using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace SidecarRs.Server.Serving;

internal static class SidecarHost
{
    /// <summary>Prints "Listening on URL" once calls are taken, and returns when told to stop.</summary>
    public static void Run(IPEndPoint address, string token, bool exitWithStdin)
    {
        // The empty builder reads no settings file or variable that could move the server off loopback.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(address, listener => listener.Protocols = HttpProtocols.Http2);

            // A client that is busy elsewhere reads slowly, and must not lose its job for that.
            kestrel.Limits.MinResponseDataRate = null;
            kestrel.Limits.MinRequestBodyDataRate = null;
        });
        builder.Services.AddSingleton<Workspaces>().AddRouting().AddGrpcReflection();
        builder.Services.AddGrpc(grpc => grpc.Interceptors.Add<CallGuard>(token));
        builder.Services.AddGrpcHealthChecks(health => health.Services.Map(V1.SidecarService.Descriptor.FullName, _ => true)).AddCheck("sidecar", () => HealthCheckResult.Healthy());

        using var app = builder.Build();
        app.MapGrpcService<SidecarService>();
        app.MapGrpcHealthChecksService();
        app.MapGrpcReflectionService();
        try
        {
            app.Start();
        }
        catch (Exception failure) when (failure is IOException or System.Net.Sockets.SocketException)
        {
            throw new InputException("listen", $"{address} cannot be used ({(failure.InnerException ?? failure).Message.TrimEnd('.')}); choose another port, or 0 for any free one.");
        }

        Console.WriteLine($"Listening on {app.Urls.Single()}");
        if (exitWithStdin)
        {
            new Thread(() =>
            {
                Console.OpenStandardInput().CopyTo(Stream.Null);
                app.Lifetime.StopApplication();
            })
            { IsBackground = true }.Start();
        }

        app.WaitForShutdown();
    }
}
