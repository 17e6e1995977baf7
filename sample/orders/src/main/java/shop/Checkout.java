package shop;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.stereotype.Service;

@Service
class Checkout {
    @Autowired
    private Shipping shipping;

    int postage(Order order) {
        return shipping.cents(250 * order.getItems().size(), false);
    }
}
