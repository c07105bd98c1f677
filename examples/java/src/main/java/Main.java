import grouppath.v1.Data;
import grouppath.v1.FitJob;
import grouppath.v1.FitOptions;
import grouppath.v1.FitRequest;
import grouppath.v1.FitState;
import grouppath.v1.GroupPathServiceGrpc;
import grouppath.v1.Matrix;
import grouppath.v1.PredictRequest;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import java.util.Arrays;
import java.util.List;

/** Fits a path, prints its points as they arrive, and predicts two rows. */
public class Main {
  public static void main(String[] args) {
    var address = args.length > 0 ? args[0] : "127.0.0.1:50051";
    var channel = Grpc.newChannelBuilder(address, InsecureChannelCredentials.create()).build();
    var client = GroupPathServiceGrpc.newBlockingStub(channel);

    var data =
        Data.newBuilder()
            .setX(matrix(6, 2, 1, 5, 2, 4, 5, 1, 4, 2, 5, 5, 4, 6))
            .addAllLabels(List.of("red", "red", "green", "green", "blue", "blue"));
    var options = FitOptions.newBuilder().setNLambda(10).setLambdaMinRatio(0.05);
    var events = client.fit(FitRequest.newBuilder().setData(data).setOptions(options).build());
    var job = FitJob.getDefaultInstance();
    while (events.hasNext()) {
      var event = events.next();
      if (event.hasPoint()) {
        var point = event.getPoint();
        System.out.printf(
            "lambda %.6f  features %d  gap %.1e%n",
            point.getLambda(), point.getSelectedFeatures(), point.getGap());
      } else if (event.hasJob()) {
        job = event.getJob();
      }
    }
    if (job.getState() != FitState.FIT_STATE_SUCCEEDED) {
      throw new IllegalStateException(job.getState() + " " + job.getError().getMessage());
    }

    var request = PredictRequest.newBuilder().setModel(job.getId()).setX(matrix(2, 2, 1, 4, 5, 6));
    for (var label : client.predict(request.build()).getLabelsList()) {
      System.out.println("predicted " + label);
    }
    channel.shutdownNow();
  }

  private static Matrix matrix(int rows, int columns, double... byRow) {
    var values = Arrays.stream(byRow).boxed().toList();
    return Matrix.newBuilder().setRows(rows).setColumns(columns).addAllValues(values).build();
  }
}
