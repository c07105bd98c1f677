// Fits a path, prints its points as they arrive, and predicts two rows.
package main

//go:generate sh -c "protoc -I ../../proto --go_out=. --go_opt=module=grouppath --go-grpc_out=. --go-grpc_opt=module=grouppath ../../proto/grouppath/v1/*.proto"

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/proto"

	pb "grouppath/v1"
)

func main() {
	address := "127.0.0.1:50051"
	if len(os.Args) > 1 {
		address = os.Args[1]
	}
	connection, err := grpc.NewClient(address, grpc.WithTransportCredentials(insecure.NewCredentials()))
	check(err)
	defer connection.Close()
	client := pb.NewGroupPathServiceClient(connection)

	events, err := client.Fit(context.Background(), &pb.FitRequest{
		Source: &pb.FitRequest_Data{Data: &pb.Data{
			X:      &pb.Matrix{Rows: 6, Columns: 2, Values: []float64{1, 5, 2, 4, 5, 1, 4, 2, 5, 5, 4, 6}},
			Labels: []string{"red", "red", "green", "green", "blue", "blue"},
		}},
		Options: &pb.FitOptions{NLambda: proto.Int32(10), LambdaMinRatio: proto.Float64(0.05)},
	})
	check(err)
	var job *pb.FitJob
	for {
		event, err := events.Recv()
		if err == io.EOF {
			break
		}
		check(err)
		if point := event.GetPoint(); point != nil {
			fmt.Printf("lambda %.6f  features %d  gap %.1e\n", point.Lambda, point.SelectedFeatures, point.Gap)
		} else if event.GetJob() != nil {
			job = event.GetJob()
		}
	}
	if job.GetState() != pb.FitState_FIT_STATE_SUCCEEDED {
		log.Fatal(job.GetState(), " ", job.GetError().GetMessage())
	}

	reply, err := client.Predict(context.Background(), &pb.PredictRequest{
		Model: job.Id,
		X:     &pb.Matrix{Rows: 2, Columns: 2, Values: []float64{1, 4, 5, 6}},
	})
	check(err)
	for _, label := range reply.Labels {
		fmt.Println("predicted", label)
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
